#include "textflag.h"

// SIXTEEN adds the marks of the nth 16 bytes to AX and BX. X0 has the separator and X1 a quote, in every byte.
#define SIXTEEN(n) \
	MOVOU    (16*n)(SI), X2; \
	MOVO     X2, X3;         \
	PMINUB   X1, X3;         \
	PCMPEQB  X2, X3;         \
	PCMPEQB  X0, X2;         \
	PMOVMSKB X2, CX;         \
	PMOVMSKB X3, DX;         \
	SHLQ     $(16*n), CX;    \
	SHLQ     $(16*n), DX;    \
	ORQ      CX, AX;         \
	ORQ      DX, BX

// func findMarks(text *[64]byte, sep byte) (separators, lows uint64)
TEXT ·findMarks(SB), NOSPLIT, $0-32
	MOVQ    text+0(FP), SI
	MOVBLZX sep+8(FP), AX
	IMULL   $0x01010101, AX
	MOVD    AX, X0
	PSHUFD  $0, X0, X0
	MOVL    $0x22222222, AX
	MOVD    AX, X1
	PSHUFD  $0, X1, X1
	XORQ    AX, AX
	XORQ    BX, BX
	SIXTEEN(0)
	SIXTEEN(1)
	SIXTEEN(2)
	SIXTEEN(3)
	MOVQ    AX, separators+16(FP)
	MOVQ    BX, lows+24(FP)
	RET
