//go:build !purego

#include "textflag.h"

// func locateAVX2(cells *int32, positions, x *float64, n int, lo, density, lastCell float64)
TEXT ·locateAVX2(SB), NOSPLIT, $0-56
	MOVQ         cells+0(FP), DI
	MOVQ         positions+8(FP), DX
	MOVQ         x+16(FP), SI
	MOVQ         n+24(FP), CX
	VBROADCASTSD lo+32(FP), Y4
	VBROADCASTSD density+40(FP), Y5
	VBROADCASTSD lastCell+48(FP), Y6
	VXORPD       Y7, Y7, Y7
	XORQ         AX, AX

loop:
	VMOVUPD     (SI)(AX*8), Y0
	VSUBPD      Y4, Y0, Y0
	VMULPD      Y5, Y0, Y0
	VMAXPD      Y7, Y0, Y1     // also turns NaN into 0
	VMINPD      Y6, Y1, Y1
	VROUNDPD    $3, Y1, Y1     // towards zero
	VSUBPD      Y1, Y0, Y0
	VMOVUPD     Y0, (DX)(AX*8)
	VCVTTPD2DQY Y1, X1
	VMOVDQU     X1, (DI)(AX*4)
	ADDQ        $4, AX
	CMPQ        AX, CX
	JLT         loop
	VZEROUPPER
	RET

// Add row k's first four moments, and its fifth from the stack, to its cell.
#define ADD(k, firstFour) \
	MOVLQSX (4*k)(BX)(AX*4), R8;             \
	LEAQ    (R8)(R8*4), R8;                  \
	VADDPD  (DI)(R8*8), firstFour, firstFour; \
	VMOVUPD firstFour, (DI)(R8*8);           \
	VMOVSD  (8*k)(SP), X8;                   \
	VADDSD  32(DI)(R8*8), X8, X8;            \
	VMOVSD  X8, 32(DI)(R8*8)

// func momentsAVX2(moments *[5]float64, cells *int32, positions, weights *float64, n int)
TEXT ·momentsAVX2(SB), NOSPLIT, $32-40
	MOVQ         moments+0(FP), DI
	MOVQ         cells+8(FP), BX
	MOVQ         positions+16(FP), SI
	MOVQ         weights+24(FP), DX
	MOVQ         n+32(FP), CX
	MOVQ         $0x3FF0000000000000, AX // 1.0
	VMOVQ        AX, X14
	VBROADCASTSD X14, Y14
	XORQ         AX, AX

loop:
	VMOVUPD (SI)(AX*8), Y0
	VSUBPD  Y0, Y14, Y1
	VMULPD  Y0, Y0, Y4         // uu
	VMULPD  Y0, Y1, Y5         // uv
	VMULPD  Y1, Y1, Y6         // vv
	VMULPD  (DX)(AX*8), Y6, Y7 // low
	VMULPD  (DX)(AX*8), Y4, Y8 // high
	VMULPD  Y7, Y6, Y0
	VMULPD  Y7, Y5, Y1
	VMULPD  Y7, Y4, Y2
	VMULPD  Y8, Y5, Y3
	VMULPD  Y8, Y4, Y8
	VMOVUPD Y8, (SP)

	// Transpose, from one moment a register to one row a register.
	VUNPCKLPD  Y1, Y0, Y4
	VUNPCKHPD  Y1, Y0, Y5
	VUNPCKLPD  Y3, Y2, Y6
	VUNPCKHPD  Y3, Y2, Y7
	VPERM2F128 $0x20, Y6, Y4, Y0
	VPERM2F128 $0x20, Y7, Y5, Y1
	VPERM2F128 $0x31, Y6, Y4, Y2
	VPERM2F128 $0x31, Y7, Y5, Y3
	ADD(0, Y0)
	ADD(1, Y1)
	ADD(2, Y2)
	ADD(3, Y3)
	ADDQ       $4, AX
	CMPQ       AX, CX
	JLT        loop
	VZEROUPPER
	RET
