/* The little of zlib that the library calls. Debian has no zlib for WebAssembly, so inflating is
 * left to pako, its port to JavaScript. The checksum is called too often to cross over. */
#include "tools/web/imports.h"

#include <zlib.h>

const z_crc_t *get_crc_table(void)
{
    static z_crc_t table[UINT8_MAX + 1];
    for (unsigned byte = 0; !table[UINT8_MAX]; byte++) {
        table[byte] = byte;
        for (int bit = 0; bit < 8; bit++) {
            table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0xEDB88320 : 0);
        }
    }
    return table;
}

uLong crc32_z(uLong crc, const Bytef *buf, z_size_t len)
{
    const z_crc_t *table = get_crc_table();
    uint32_t sum = ~(uint32_t)crc;
    for (size_t i = 0; buf && i < len; i++) {
        sum = sum >> 8 ^ table[(sum ^ buf[i]) & UINT8_MAX];
    }
    return buf ? ~sum : 0;
}

uLong crc32(uLong crc, const Bytef *buf, uInt len)
{
    return crc32_z(crc, buf, len);
}

/* zlib.h leaves `data_type` to the library, so it keeps the window's size for a reset. */
int inflateInit2_(z_streamp strm, int windowBits, const char *version, int stream_size)
{
    (void)version;
    (void)stream_size;
    strm->data_type = windowBits;
    return inflateReset(strm);
}

int inflateReset(z_streamp strm)
{
    js_inflate_start(strm, strm->data_type);
    return Z_OK;
}

int inflate(z_streamp strm, int flush)
{
    (void)flush;
    unsigned left[] = {strm->avail_in, strm->avail_out};
    int status = js_inflate(strm, strm->next_in, strm->next_out, left);
    strm->next_in += strm->avail_in - left[0];
    strm->next_out += strm->avail_out - left[1];
    strm->avail_in = left[0];
    strm->avail_out = left[1];
    return status;
}

int inflateEnd(z_streamp strm)
{
    js_inflate_end(strm);
    return Z_OK;
}

/* Only snapshots use these three, and the page has no way to ask for one. */

uLong compressBound(uLong sourceLen)
{
    return sourceLen;
}

int compress2(Bytef *dest, uLongf *destLen, const Bytef *source, uLong sourceLen, int level)
{
    (void)level;
    return uncompress(dest, destLen, source, sourceLen);
}

int uncompress(Bytef *dest, uLongf *destLen, const Bytef *source, uLong sourceLen)
{
    (void)dest;
    (void)source;
    (void)sourceLen;
    *destLen = 0;
    return Z_STREAM_ERROR;
}
