#include "bios/own_system.h"

#include "roms/roms.h"

/* A PRL file has a header, then the code as linked at 100h, then a bit for each byte of the code,
 * which is set where that byte is the page of an address. */
enum { PRL_HEADER_SIZE = 0x100, PRL_ORIGIN = 0x100 };
enum { PAGE_SIZE = 0x100, TPA = 0x100, SIZE = OWN_SYSTEM_MAX_SIZE };

/* The first `size` bytes, linked for a CCP at that address. */
static bool link_part(uint8_t *bytes, unsigned size, bool personal, unsigned ccp)
{
    const rom_t *prl = rom_find(personal ? "personal.prl" : "cpm22.prl");
    if (!prl || prl->size < PRL_HEADER_SIZE + SIZE + SIZE / 8 || ccp % PAGE_SIZE != 0 ||
        ccp <= TPA) {
        return false;
    }
    const uint8_t *code = prl->bytes + PRL_HEADER_SIZE;
    const uint8_t *moves = code + SIZE;
    unsigned pages = (ccp - PRL_ORIGIN) / PAGE_SIZE;
    for (unsigned i = 0; i < size; i++) {
        bool is_page = moves[i / 8] & (0x80 >> (i % 8));
        bytes[i] = (uint8_t)(code[i] + (is_page ? pages : 0));
    }
    return true;
}

bool own_system_build(own_system_t *system, bool personal, uint16_t bios_address)
{
    system->bios = bios_address;
    system->ccp = (uint16_t)(bios_address - SIZE);
    system->bdos = (uint16_t)(system->ccp + OWN_CCP_SIZE);
    return bios_address > SIZE && link_part(system->bytes, SIZE, personal, system->ccp);
}

bool own_system_build_ccp(uint8_t bytes[OWN_CCP_SIZE], uint16_t address)
{
    return link_part(bytes, OWN_CCP_SIZE, false, address);
}
