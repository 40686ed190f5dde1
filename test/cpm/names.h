/* CP/M's numbers, for the tests of our system. */
#ifndef COBRA80_TEST_CPM_NAMES_H
#define COBRA80_TEST_CPM_NAMES_H

enum { USER_AND_DRIVE = 4, BDOS_CALL = 5, FCB = 0x5C, SECOND_FCB = 0x6C, DMA = 0x80, TPA = 0x100 };
enum { RECORD = 128, ENTRY = 32, FREE = 0xE5, FAILED = 0xFF, ATTRIBUTE = 0x80 };
enum { CCP_COLD = 0, CCP_WARM = 3 };

/* Fields of an FCB */
enum { READ_ONLY = 9, SYSTEM = 10, EX = 12, S1, S2, RC, MAP, CR = 32, R0, R1, R2, FCB_SIZE };

enum {
    F_BOOT,
    F_READ_KEY,
    F_WRITE,
    F_READER,
    F_PUNCH,
    F_LIST,
    F_DIRECT,
    F_GET_IOBYTE,
    F_SET_IOBYTE,
    F_WRITE_STRING,
    F_READ_LINE,
    F_KEY_STATUS,
    F_VERSION,
    F_RESET,
    F_SELECT,
    F_OPEN,
    F_CLOSE,
    F_SEARCH_FIRST,
    F_SEARCH_NEXT,
    F_DELETE,
    F_READ_NEXT,
    F_WRITE_NEXT,
    F_MAKE,
    F_RENAME,
    F_LOGIN_VECTOR,
    F_DEFAULT_DRIVE,
    F_SET_DMA,
    F_ALLOCATION,
    F_PROTECT,
    F_READ_ONLY_VECTOR,
    F_SET_ATTRIBUTES,
    F_DPB,
    F_USER,
    F_READ_RANDOM,
    F_WRITE_RANDOM,
    F_FILE_SIZE,
    F_TELL,
    F_RESET_DRIVES,
    F_WRITE_ZERO_FILLED = 40,
    /* Personal CP/M */
    F_READER_STATUS = 7,
    F_PUNCH_STATUS = 8,
    F_ERROR_MODE = 45,
    F_FLUSH = 48,
    F_CONSOLE_MODE = 109,
    F_DELIMITER,
    F_WRITE_BLOCK,
    F_LIST_BLOCK,
    F_SCREEN,
    F_COPY_BYTES = 124,
    F_ALTER_BYTES,
};

#endif
