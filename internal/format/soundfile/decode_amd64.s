#include "textflag.h"

// func decodeVectors(left, right *float32, from *byte, frames int)
TEXT ·decodeVectors(SB), NOSPLIT, $0-32
	MOVQ         left+0(FP), DI
	MOVQ         right+8(FP), DX
	MOVQ         from+16(FP), SI
	MOVQ         frames+24(FP), BX
	MOVL         $0x30000000, AX   // 2⁻³¹
	VMOVD        AX, X2
	VPBROADCASTD X2, Y2
	VPXOR        Y3, Y3, Y3
	XORQ         CX, CX

frames:
	VMOVDQU   (SI)(CX*4), Y1
	VPSLLD    $16, Y1, Y0
	VPBLENDW  $0x55, Y3, Y1, Y1
	VCVTDQ2PS Y0, Y0
	VCVTDQ2PS Y1, Y1
	VMULPS    Y2, Y0, Y0
	VMULPS    Y2, Y1, Y1
	VMOVUPS   Y0, (DI)(CX*4)
	VMOVUPS   Y1, (DX)(CX*4)

	ADDQ $8, CX
	CMPQ CX, BX
	JB   frames
	VZEROUPPER
	RET
