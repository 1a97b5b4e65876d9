//go:build !purego

#include "textflag.h"

// With the length in CX, start the index AX at 0 and round CX down to whole
// groups. Leave at once if there are none, or no AVX2.
#define BEGIN \
	XORQ AX, AX;             \
	CMPB ·AVX2(SB), $0;      \
	JEQ  leave;              \
	ANDQ $-4, CX;            \
	JEQ  leave

#define NEXT \
	ADDQ $4, AX; \
	CMPQ AX, CX; \
	JLT  loop

// func line(dst []float64, intercept, slope float64, x []float64) (done int)
TEXT ·line(SB), NOSPLIT, $0-72
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         x_base+40(FP), SI
	BEGIN
	VBROADCASTSD intercept+24(FP), Y1
	VBROADCASTSD slope+32(FP), Y2

loop:
	VMULPD  (SI)(AX*8), Y2, Y0
	VADDPD  Y1, Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	NEXT
	VZEROUPPER

leave:
	MOVQ AX, done+64(FP)
	RET

// func fill(dst []float64, v float64) (done int)
TEXT ·fill(SB), NOSPLIT, $0-40
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	BEGIN
	VBROADCASTSD v+24(FP), Y0

loop:
	VMOVUPD Y0, (DI)(AX*8)
	NEXT
	VZEROUPPER

leave:
	MOVQ AX, done+32(FP)
	RET

// func product(dst, a, b []float64) (done int)
TEXT ·product(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	BEGIN

loop:
	VMOVUPD (SI)(AX*8), Y0
	VMULPD  (DX)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	NEXT
	VZEROUPPER

leave:
	MOVQ AX, done+72(FP)
	RET

// func subtractProduct(dst, a, b []float64) (done int)
TEXT ·subtractProduct(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ a_base+24(FP), SI
	MOVQ b_base+48(FP), DX
	BEGIN

loop:
	VMOVUPD (SI)(AX*8), Y0
	VMULPD  (DX)(AX*8), Y0, Y0
	VMOVUPD (DI)(AX*8), Y1
	VSUBPD  Y0, Y1, Y1
	VMOVUPD Y1, (DI)(AX*8)
	NEXT
	VZEROUPPER

leave:
	MOVQ AX, done+72(FP)
	RET

// func invertPositive(dst []float64) (done int)
TEXT ·invertPositive(SB), NOSPLIT, $0-32
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	BEGIN
	MOVQ         $0x3FF0000000000000, BX // 1.0
	VMOVQ        BX, X2
	VBROADCASTSD X2, Y2
	VXORPD       Y3, Y3, Y3

loop:
	VMOVUPD (DI)(AX*8), Y0
	VCMPPD  $2, Y3, Y0, Y1 // all ones, which is a NaN, where x ≤ 0
	VDIVPD  Y0, Y2, Y0
	VORPD   Y1, Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	NEXT
	VZEROUPPER

leave:
	MOVQ AX, done+24(FP)
	RET
