#include "textflag.h"

// FOUR widens the nth four values of a block.
#define FOUR(EXTEND, width, n) \
	EXTEND  (4*width*n)(SI), Y1; \
	VPADDQ  Y0, Y1, Y1;          \
	VMOVDQU Y1, (32*n)(DI)

#define BLOCK(EXTEND, width) \
	FOUR(EXTEND, width, 0); \
	FOUR(EXTEND, width, 1); \
	FOUR(EXTEND, width, 2); \
	FOUR(EXTEND, width, 3); \
	ADDQ $(16*width), SI;   \
	ADDQ $128, DI;          \
	DECQ CX

// func widenBlocks(dst *int64, src unsafe.Pointer, blocks, width int, base int64)
TEXT ·widenBlocks(SB), NOSPLIT, $0-40
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         blocks+16(FP), CX
	MOVQ         width+24(FP), AX
	MOVQ         base+32(FP), BX
	VMOVQ        BX, X0
	VPBROADCASTQ X0, Y0
	CMPQ         AX, $2
	JEQ          words
	JGT          longs

bytes:
	BLOCK(VPMOVZXBQ, 1)
	JNZ bytes
	JMP done

words:
	BLOCK(VPMOVZXWQ, 2)
	JNZ words
	JMP done

longs:
	BLOCK(VPMOVZXDQ, 4)
	JNZ longs

done:
	VZEROUPPER
	RET

// QUOTIENTS makes reals of the nth four excesses of a block.
#define QUOTIENTS(EXTEND, width, n) \
	EXTEND    (4*width*n)(SI), X1; \
	VCVTDQ2PD X1, Y1;              \
	VADDPD    Y0, Y1, Y1;          \
	VDIVPD    Y2, Y1, Y1;          \
	VMOVUPD   Y1, (32*n)(DI)

#define DIVIDE(EXTEND, width) \
	QUOTIENTS(EXTEND, width, 0); \
	QUOTIENTS(EXTEND, width, 1); \
	QUOTIENTS(EXTEND, width, 2); \
	QUOTIENTS(EXTEND, width, 3); \
	ADDQ $(16*width), SI;        \
	ADDQ $128, DI;               \
	DECQ CX

// func divideBlocks(dst *int64, src *byte, blocks, width int, least, divisor float64)
TEXT ·divideBlocks(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         blocks+16(FP), CX
	MOVQ         width+24(FP), AX
	VBROADCASTSD least+32(FP), Y0
	VBROADCASTSD divisor+40(FP), Y2
	CMPQ         AX, $2
	JEQ          words
	JGT          longs

bytes:
	DIVIDE(VPMOVZXBD, 1)
	JNZ bytes
	JMP done

words:
	DIVIDE(VPMOVZXWD, 2)
	JNZ words
	JMP done

longs:
	DIVIDE(VMOVDQU, 4)
	JNZ longs

done:
	VZEROUPPER
	RET

// func narrowFours(dst unsafe.Pointer, src *int64, fours, width int, base int64, lowBytes *[16]byte)
TEXT ·narrowFours(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DI
	MOVQ         src+8(FP), SI
	MOVQ         fours+16(FP), CX
	MOVQ         width+24(FP), AX
	VPBROADCASTQ base+32(FP), Y0
	MOVQ         lowBytes+40(FP), BX
	VMOVDQU      (BX), X2

four:
	VMOVDQU (SI), Y1
	VPSUBQ  Y0, Y1, Y1
	VPSHUFD $0x08, Y1, Y1 // the low halves of each pair come first
	VPERMQ  $0x08, Y1, Y1 // and then the two pairs
	VPSHUFB X2, X1, X1
	VMOVDQU X1, (DI)
	ADDQ    $32, SI
	LEAQ    (DI)(AX*4), DI
	DECQ    CX
	JNZ     four
	VZEROUPPER
	RET

// OUTSIDE sets in Y3 the lanes of the nth four values that are below Y0 or above Y1.
#define OUTSIDE(n) \
	VMOVDQU  (32*n)(SI), Y2; \
	VPCMPGTQ Y2, Y0, Y4;     \
	VPCMPGTQ Y1, Y2, Y5;     \
	VPOR     Y4, Y3, Y3;     \
	VPOR     Y5, Y3, Y3

// func blocksWithin(src *int64, blocks int, lo, hi int64) int
TEXT ·blocksWithin(SB), NOSPLIT, $0-40
	MOVQ         src+0(FP), SI
	MOVQ         blocks+8(FP), CX
	VPBROADCASTQ lo+16(FP), Y0
	VPBROADCASTQ hi+24(FP), Y1
	VPXOR        Y3, Y3, Y3
	XORQ         AX, AX

block:
	OUTSIDE(0)
	OUTSIDE(1)
	OUTSIDE(2)
	OUTSIDE(3)
	VPTEST Y3, Y3
	JNZ    done
	ADDQ   $128, SI
	INCQ   AX
	CMPQ   AX, CX
	JLT    block

done:
	VZEROUPPER
	MOVQ AX, ret+32(FP)
	RET
