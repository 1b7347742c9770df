/* Wine 8 lacks bcryptprimitives.dll, from which Rust seeds its hash tables. This stands in for it.
 */
#include <stddef.h>

/* RtlGenRandom, as advapi32.dll exports it. */
unsigned char SystemFunction036(void *buffer, unsigned long length);

int ProcessPrng(void *buffer, size_t length) {
    return SystemFunction036(buffer, (unsigned long)length);
}
