# Writes a long 8080 source file for ASM, as a CP/M text file. The program prints "job done".
BEGIN {
    ORS = "\r\n"
    print "\tORG\t100H"
    for (step = 1; step <= 400; step++) {
        print "STEP" step ":\tLXI\tH,STEP" step "\t;A LABEL AND A USE OF IT"
        print "\tADI\t" step % 256
        print "\tDAD\tD"
    }
    print "\tLXI\tD,TEXT"
    print "\tMVI\tC,9"
    print "\tJMP\t5"
    print "TEXT:\tDB\t'job done',13,10,'$'"
    print "\tEND"
    printf "\032"
}
