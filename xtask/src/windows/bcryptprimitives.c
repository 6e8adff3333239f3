// Rust's standard library takes its random numbers from this library of Windows 10, which Wine 8
// lacks. The stand-in goes into the tests' Wine only, and is never shipped.

#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
    return count <= MAXDWORD && SystemFunction036(bytes, (ULONG)count);
}
