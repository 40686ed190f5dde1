/* ASM: a two-pass assembler for the 8080, in the language of Digital Research's. */
#include "roms/utilities/asm/code.h"
#include "roms/utilities/asm/files.h"
#include "roms/utilities/asm/listing.h"
#include "roms/utilities/asm/statement.h"
#include "roms/utilities/asm/symbols.h"
#include "roms/utilities/runtime/console.h"

int main(void)
{
    put_text("COBRA80 ASSEMBLER - VER 1.0\n");
    name_files();
    start_symbols();
    assemble_pass();

    create_outputs();
    output = &listing_file;
    write_newline();
    write_newline();
    final_pass = true;
    finish_code(assemble_pass());
    close_outputs();

    put_hex_word(location);
    put_text("\n0");
    put_hex_byte(use_factor());
    put_text("H USE FACTOR\nEND OF ASSEMBLY\n");
    if (assembly_failed) {
        report_failure();
    }
    return 0;
}
