/* The 8272's commands and status bits, as its data sheet has them. */
#ifndef COBRA80_FDC_REGISTERS_H
#define COBRA80_FDC_REGISTERS_H

/* A command's first byte. */
enum {
    FDC_READ_TRACK = 0x02,
    FDC_SPECIFY = 0x03,
    FDC_SENSE_DRIVE = 0x04,
    FDC_WRITE_DATA = 0x05,
    FDC_READ_DATA = 0x06,
    FDC_RECALIBRATE = 0x07,
    FDC_SENSE_INTERRUPT = 0x08,
    FDC_WRITE_DELETED = 0x09,
    FDC_READ_ID = 0x0A,
    FDC_READ_DELETED = 0x0C,
    FDC_FORMAT = 0x0D,
    FDC_SEEK = 0x0F,
    FDC_SCAN_EQUAL = 0x11,
    FDC_SCAN_LOW = 0x19,
    FDC_SCAN_HIGH = 0x1D,
    FDC_OPCODE_MASK = 0x1F,
    FDC_SKIP = 0x20,
    FDC_MFM = 0x40,
    FDC_MULTI_TRACK = 0x80,
};

/* Its second byte, and the low bits of ST0 and ST3. */
enum { FDC_UNIT_MASK = 0x03, FDC_HEAD_SHIFT = 2, FDC_HEAD_BIT = 1 << FDC_HEAD_SHIFT };

/* The main status register. Bits 0-3 are set while each drive seeks, until that is sensed. */
enum {
    FDC_MAIN_BUSY = 0x10,
    FDC_MAIN_EXECUTING = 0x20,
    FDC_MAIN_TO_CPU = 0x40,
    FDC_MAIN_REQUEST = 0x80,
};

enum {
    FDC_ST0_NOT_READY = 0x08,
    FDC_ST0_EQUIPMENT_CHECK = 0x10,
    FDC_ST0_SEEK_END = 0x20,
    FDC_ST0_ABNORMAL = 0x40,
    FDC_ST0_INVALID = 0x80,
    FDC_ST0_READY_CHANGED = 0xC0,
    FDC_ST0_CODE_MASK = 0xC0,

    FDC_ST1_MISSING_MARK = 0x01,
    FDC_ST1_NOT_WRITABLE = 0x02,
    FDC_ST1_NO_DATA = 0x04,
    FDC_ST1_OVERRUN = 0x10,
    FDC_ST1_DATA_ERROR = 0x20,
    FDC_ST1_END_OF_CYLINDER = 0x80,

    FDC_ST2_MISSING_DATA_MARK = 0x01,
    FDC_ST2_BAD_CYLINDER = 0x02,
    FDC_ST2_SCAN_NOT_SATISFIED = 0x04,
    FDC_ST2_SCAN_HIT = 0x08,
    FDC_ST2_WRONG_CYLINDER = 0x10,
    FDC_ST2_DATA_ERROR = 0x20,
    FDC_ST2_CONTROL_MARK = 0x40,

    FDC_ST3_TWO_SIDED = 0x08,
    FDC_ST3_TRACK_0 = 0x10,
    FDC_ST3_READY = 0x20,
    FDC_ST3_WRITE_PROTECTED = 0x40,
};

#endif
