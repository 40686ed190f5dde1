# Bash completion for cobra80. The commands, options and formats come from the program itself.

_cobra80() {
    mapfile -t COMPREPLY < <("$1" --complete "${COMP_WORDS[@]:1:COMP_CWORD-1}" "$2" 2>/dev/null)
    # The first word may be a command or a disk.
    if ((COMP_CWORD == 1 && ${#COMPREPLY[@]} > 0)); then
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$2")
    fi
}

complete -o default -o filenames -F _cobra80 cobra80
