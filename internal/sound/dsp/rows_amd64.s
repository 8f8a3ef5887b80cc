#include "go_asm.h"
#include "textflag.h"

#define ROW_BYTES (4*const_rowLength)

// BUTTERFLY leaves the difference in b, and a free.
#define BUTTERFLY(a, b, sum) \
	VADDPS b, a, sum; \
	VSUBPS b, a, b

#define STORE_SPILLED(lane, y) \
	MOVQ    (8*lane)(DI), AX; \
	VMOVUPS y, (AX)(CX*1)

// The registers hold all but one of the gains, and all but five of the rows' addresses.
//
// func mixVectors(out, in *[lanes]*row, gains *[lanes]float32)
TEXT ·mixVectors(SB), NOSPLIT, $0-24
	MOVQ         gains+16(FP), AX
	VBROADCASTSS 4(AX), Y9
	VBROADCASTSS 8(AX), Y10
	VBROADCASTSS 12(AX), Y11
	VBROADCASTSS 16(AX), Y12
	VBROADCASTSS 20(AX), Y13
	VBROADCASTSS 24(AX), Y14
	VBROADCASTSS 28(AX), Y15

	MOVQ out+0(FP), DI
	MOVQ 0(DI), DX
	MOVQ 8(DI), R14
	MOVQ 16(DI), R15
	MOVQ in+8(FP), SI
	MOVQ 0(SI), R8
	MOVQ 8(SI), R9
	MOVQ 16(SI), R10
	MOVQ 24(SI), R11
	MOVQ 32(SI), R12
	MOVQ 40(SI), R13
	MOVQ 48(SI), BX
	MOVQ 56(SI), SI
	XORQ CX, CX

frames:
	MOVQ         gains+16(FP), AX
	VBROADCASTSS (AX), Y0
	VMULPS       (R8)(CX*1), Y0, Y0
	VMULPS       (R9)(CX*1), Y9, Y1
	VMULPS       (R10)(CX*1), Y10, Y2
	VMULPS       (R11)(CX*1), Y11, Y3
	VMULPS       (R12)(CX*1), Y12, Y4
	VMULPS       (R13)(CX*1), Y13, Y5
	VMULPS       (BX)(CX*1), Y14, Y6
	VMULPS       (SI)(CX*1), Y15, Y7

	BUTTERFLY(Y0, Y1, Y8)
	BUTTERFLY(Y2, Y3, Y0)
	BUTTERFLY(Y4, Y5, Y2)
	BUTTERFLY(Y6, Y7, Y4) // the rows are now in Y8, Y1, Y0, Y3, Y2, Y5, Y4, Y7

	BUTTERFLY(Y8, Y0, Y6)
	BUTTERFLY(Y1, Y3, Y8)
	BUTTERFLY(Y2, Y4, Y1)
	BUTTERFLY(Y5, Y7, Y2) // Y6, Y8, Y0, Y3, Y1, Y2, Y4, Y7

	BUTTERFLY(Y6, Y1, Y5)
	BUTTERFLY(Y8, Y2, Y6)
	BUTTERFLY(Y0, Y4, Y8)
	BUTTERFLY(Y3, Y7, Y0)

	VMOVUPS Y5, (DX)(CX*1)
	VMOVUPS Y6, (R14)(CX*1)
	VMOVUPS Y8, (R15)(CX*1)
	STORE_SPILLED(3, Y0)
	STORE_SPILLED(4, Y1)
	STORE_SPILLED(5, Y2)
	STORE_SPILLED(6, Y4)
	STORE_SPILLED(7, Y7)

	ADDQ $32, CX
	CMPQ CX, $ROW_BYTES
	JB   frames
	VZEROUPPER
	RET

// IN_TURN does a step for four vectors, since the steps of one wait for each other.
#define IN_TURN(step) \
	step(0, Y0);   \
	step(32, Y13); \
	step(64, Y14); \
	step(96, Y15)

#define WEIGH(at, y) \
	VMOVUPS     at(SI)(CX*1), y; \
	VFMADD213PS Y3, Y7, y

#define GATHER_ONE(at, y) \
	VMOVSLDUP   y, Y1;    \
	VFMADD231PS Y6, Y1, y

#define GATHER_TWO(at, y) \
	VPERMILPS   $0x55, y, Y1; \
	VFMADD231PS Y8, Y1, y

// CARRY keeps in Y2 the state that enters each half, and in Y10 what each half of the last vector added to it.
// Only one of its steps waits for the previous eight frames.
#define CARRY(at, y) \
	VPERMILPS   $0xFF, y, Y1;        \
	VPERM2F128  $0x21, Y1, Y10, Y12; \
	VFMADD231PS Y9, Y10, Y12;        \
	VMOVAPS     Y1, Y10;             \
	VFMADD213PS Y12, Y11, Y2;        \
	VFMADD231PS Y5, Y2, y;           \
	VFMADD213PS at(BX)(CX*1), Y4, y; \
	VMOVUPS     y, at(DI)(CX*1)

// The recursion over four frames is a prefix sum. Each frame first gathers its predecessor,
// then the pair before those; last comes the state from the previous four.
//
// func lowpassVectors(out, in, base *row, p *rowPole, state *float32, tiny float32)
TEXT ·lowpassVectors(SB), NOSPLIT, $0-44
	MOVQ out+0(FP), DI
	MOVQ in+8(FP), SI
	MOVQ base+16(FP), BX
	MOVQ p+24(FP), AX
	MOVQ state+32(FP), DX

	VXORPS         Y0, Y0, Y0
	VXORPS         Y2, Y2, Y2
	VBROADCASTSS   (DX), Y10
	VBLENDPS       $0x0F, Y0, Y10, Y10          // the state, as if the last four frames had added all of it
	VBROADCASTSS   tiny+40(FP), Y3
	VBROADCASTSS   rowPole_scale(AX), Y4
	VBROADCASTF128 rowPole_powers(AX), Y5       // p, p², p³, p⁴
	VBROADCASTSS   (rowPole_powers+12)(AX), Y9  // p⁴
	VBROADCASTSS   rowPole_pole(AX), Y6
	VBROADCASTSS   (rowPole_powers+28)(AX), Y11 // p⁸
	MOVL           $0x3f800000, CX
	VMOVD          CX, X7
	VBROADCASTSS   X7, Y7
	VSUBPS         Y6, Y7, Y7                   // 1 − p
	VBLENDPS       $0x55, Y0, Y6, Y6            // 0, p, 0, p, ...
	VBROADCASTSD   X5, Y8
	VBLENDPS       $0x33, Y0, Y8, Y8            // 0, 0, p, p², ...
	XORQ           CX, CX

frames:
	IN_TURN(WEIGH)
	IN_TURN(GATHER_ONE)
	IN_TURN(GATHER_TWO)
	IN_TURN(CARRY)

	ADDQ $128, CX
	CMPQ CX, $ROW_BYTES
	JB   frames

	VFMADD231PS  Y9, Y2, Y10
	VEXTRACTF128 $1, Y10, X10
	VMOVSS       X10, (DX)
	VZEROUPPER
	RET

DATA frameNumbers<>+0(SB)/4, $0.0
DATA frameNumbers<>+4(SB)/4, $1.0
DATA frameNumbers<>+8(SB)/4, $2.0
DATA frameNumbers<>+12(SB)/4, $3.0
DATA frameNumbers<>+16(SB)/4, $4.0
DATA frameNumbers<>+20(SB)/4, $5.0
DATA frameNumbers<>+24(SB)/4, $6.0
DATA frameNumbers<>+28(SB)/4, $7.0
DATA frameNumbers<>+32(SB)/4, $8.0
GLOBL frameNumbers<>(SB), RODATA|NOPTR, $36

// func rotateVectors(a, b *row, cos, sin, cosStep, sinStep float32)
TEXT ·rotateVectors(SB), NOSPLIT, $0-32
	MOVQ         a+0(FP), SI
	MOVQ         b+8(FP), DI
	VBROADCASTSS cos+16(FP), Y4
	VBROADCASTSS sin+20(FP), Y5
	VBROADCASTSS cosStep+24(FP), Y6
	VBROADCASTSS sinStep+28(FP), Y7
	VFMADD231PS  frameNumbers<>(SB), Y6, Y4
	VFMADD231PS  frameNumbers<>(SB), Y7, Y5
	VBROADCASTSS frameNumbers<>+32(SB), Y8
	XORQ         CX, CX

frames:
	VMULPS       (SI)(CX*1), Y4, Y0
	VMULPS       (SI)(CX*1), Y5, Y1
	VFNMADD231PS (DI)(CX*1), Y5, Y0
	VFMADD231PS  (DI)(CX*1), Y4, Y1
	VMOVUPS      Y0, (SI)(CX*1)
	VMOVUPS      Y1, (DI)(CX*1)
	VFMADD231PS  Y8, Y6, Y4
	VFMADD231PS  Y8, Y7, Y5

	ADDQ $32, CX
	CMPQ CX, $ROW_BYTES
	JB   frames
	VZEROUPPER
	RET
