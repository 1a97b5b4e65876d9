//go:build !purego

#include "textflag.h"

// HORNER sets Y3 to Y3·by + the constant at the offset.
#define HORNER(offset, by) \
	VBROADCASTSD offset(DX), Y4 \
	VFMADD213PD  Y4, by, Y3

// exp(x) = 2ⁿ·exp(r), with n the nearest integer to x/ln 2 and a Taylor series in r.
TEXT ·expAVX2(SB), NOSPLIT, $0-48
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         constants+24(FP), DX
	VBROADCASTSD 0(DX), Y10
	VBROADCASTSD 8(DX), Y11
	VBROADCASTSD 16(DX), Y12
	VBROADCASTSD 24(DX), Y13
	VBROADCASTSD 32(DX), Y14
	VBROADCASTSD 152(DX), Y9
	VBROADCASTSD sign+32(FP), Y8
	VBROADCASTSD cutOff+40(FP), Y7
	JMP          test

loop:
	VMULPD       (SI), Y8, Y0
	VMAXPD       Y0, Y10, Y0   // NaN passes through
	VCMPPD       $6, Y7, Y0, Y5 // all ones, unless at or below the cut-off
	VMINPD       Y0, Y9, Y0
	VMOVAPD      Y12, Y1
	VFMADD231PD  Y11, Y0, Y1   // rounds, leaving n + 1023 in the low bits
	VSUBPD       Y12, Y1, Y2   // n
	VFNMADD231PD Y13, Y2, Y0
	VFNMADD231PD Y14, Y2, Y0   // r
	VBROADCASTSD 40(DX), Y3
	HORNER(48, Y0)
	HORNER(56, Y0)
	HORNER(64, Y0)
	HORNER(72, Y0)
	HORNER(80, Y0)
	HORNER(88, Y0)
	HORNER(96, Y0)
	HORNER(104, Y0)
	HORNER(112, Y0)
	HORNER(120, Y0)
	HORNER(128, Y0)
	HORNER(136, Y0)
	HORNER(144, Y0)
	VPSLLQ       $52, Y1, Y1   // 2ⁿ
	VMULPD       Y1, Y3, Y3
	VANDPD       Y5, Y3, Y3
	VMOVUPD      Y3, (SI)
	ADDQ         $32, SI

test:
	SUBQ $4, CX
	JGE  loop
	VZEROUPPER
	RET

// ln x = n·ln 2 + 2·atanh(s), with f = x/2ⁿ between √½ and √2 and s = (f-1)/(f+1).
TEXT ·logAVX2(SB), NOSPLIT, $0-32
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         constants+24(FP), DX
	VBROADCASTSD 0(DX), Y10
	VBROADCASTSD 8(DX), Y11
	VBROADCASTSD 16(DX), Y12
	VBROADCASTSD 24(DX), Y14
	JMP          test

loop:
	VMOVUPD      (SI), Y0
	VMULPD       Y10, Y0, Y1
	VPSRLQ       $52, Y1, Y1   // n + 1023
	VPSLLQ       $52, Y1, Y5   // 2ⁿ
	VPOR         Y11, Y1, Y1
	VSUBPD       Y12, Y1, Y1   // n
	VSUBPD       Y5, Y0, Y2
	VADDPD       Y5, Y0, Y0
	VDIVPD       Y0, Y2, Y0    // s
	VMULPD       Y0, Y0, Y2
	VBROADCASTSD 32(DX), Y3
	HORNER(40, Y2)
	HORNER(48, Y2)
	HORNER(56, Y2)
	HORNER(64, Y2)
	HORNER(72, Y2)
	HORNER(80, Y2)
	HORNER(88, Y2)
	HORNER(96, Y2)
	HORNER(104, Y2)
	VMULPD       Y0, Y3, Y3
	VFMADD231PD  Y14, Y1, Y3
	VMOVUPD      Y3, (SI)
	ADDQ         $32, SI

test:
	SUBQ $4, CX
	JGE  loop
	VZEROUPPER
	RET
