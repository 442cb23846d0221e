// Go's runtime needs ProcessPrng from bcryptprimitives.dll, which Windows has and
// Wine 8.0 lacks. This stands in for it in the release check, and is never shipped.
#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) {
	return RtlGenRandom(data, (ULONG)size);
}
