#include "tools/files/notice.h"

int main(void)
{
    notice("nothing to run");
    return STATUS_FAILURE;
}
