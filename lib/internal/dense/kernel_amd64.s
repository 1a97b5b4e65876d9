//go:build !purego

#include "textflag.h"

// One row of the left tile against the three right rows held in Y12 to Y14.
#define ROW(row, s0, s1, s2) \
	VMOVUPD     (row)(AX*8), Y15; \
	VFMADD231PD Y12, Y15, s0;     \
	VFMADD231PD Y13, Y15, s1;     \
	VFMADD231PD Y14, Y15, s2

// The sum of each of four registers, stored as four consecutive values.
#define STORE(a, b, c, d, offset) \
	VHADDPD    b, a, a;          \
	VHADDPD    d, c, c;          \
	VPERM2F128 $0x20, c, a, b;   \
	VPERM2F128 $0x31, c, a, d;   \
	VADDPD     d, b, b;          \
	VMOVUPD    b, offset(DI)

// func dotTileAVX2(left *[4][]float64, right *[3][]float64, n int, tile *[4][3]float64)
TEXT ·dotTileAVX2(SB), NOSPLIT, $0-32
	MOVQ   left+0(FP), SI
	MOVQ   0(SI), R8
	MOVQ   24(SI), R9
	MOVQ   48(SI), R10
	MOVQ   72(SI), R11
	MOVQ   right+8(FP), SI
	MOVQ   0(SI), BX
	MOVQ   24(SI), DX
	MOVQ   48(SI), SI
	MOVQ   n+16(FP), CX
	MOVQ   tile+24(FP), DI
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7
	VXORPD Y8, Y8, Y8
	VXORPD Y9, Y9, Y9
	VXORPD Y10, Y10, Y10
	VXORPD Y11, Y11, Y11
	XORQ   AX, AX
	JMP    test

loop:
	VMOVUPD (BX)(AX*8), Y12
	VMOVUPD (DX)(AX*8), Y13
	VMOVUPD (SI)(AX*8), Y14
	ROW(R8, Y0, Y1, Y2)
	ROW(R9, Y3, Y4, Y5)
	ROW(R10, Y6, Y7, Y8)
	ROW(R11, Y9, Y10, Y11)
	ADDQ    $4, AX

test:
	CMPQ AX, CX
	JLT  loop
	STORE(Y0, Y1, Y2, Y3, 0)
	STORE(Y4, Y5, Y6, Y7, 32)
	STORE(Y8, Y9, Y10, Y11, 64)
	VZEROUPPER
	RET

// func addRowsAVX2(sum *float64, n int, coef *float64, count int, rows *float64, stride int)
TEXT ·addRowsAVX2(SB), NOSPLIT, $0-48
	MOVQ sum+0(FP), DI
	MOVQ n+8(FP), CX
	MOVQ coef+16(FP), BX
	MOVQ count+24(FP), R8
	MOVQ rows+32(FP), SI
	MOVQ stride+40(FP), R9
	SHLQ $3, R9

wide:
	CMPQ    CX, $16
	JLT     narrow
	VMOVUPD 0(DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD 64(DI), Y2
	VMOVUPD 96(DI), Y3
	MOVQ    SI, DX
	XORQ    AX, AX

wideRow:
	VBROADCASTSD (BX)(AX*8), Y4
	VFMADD231PD  0(DX), Y4, Y0
	VFMADD231PD  32(DX), Y4, Y1
	VFMADD231PD  64(DX), Y4, Y2
	VFMADD231PD  96(DX), Y4, Y3
	ADDQ         R9, DX
	INCQ         AX
	CMPQ         AX, R8
	JLT          wideRow
	VMOVUPD      Y0, 0(DI)
	VMOVUPD      Y1, 32(DI)
	VMOVUPD      Y2, 64(DI)
	VMOVUPD      Y3, 96(DI)
	ADDQ         $128, DI
	ADDQ         $128, SI
	SUBQ         $16, CX
	JMP          wide

narrow:
	CMPQ    CX, $4
	JLT     done
	VMOVUPD (DI), Y0
	MOVQ    SI, DX
	XORQ    AX, AX

narrowRow:
	VBROADCASTSD (BX)(AX*8), Y4
	VFMADD231PD  (DX), Y4, Y0
	ADDQ         R9, DX
	INCQ         AX
	CMPQ         AX, R8
	JLT          narrowRow
	VMOVUPD      Y0, (DI)
	ADDQ         $32, DI
	ADDQ         $32, SI
	SUBQ         $4, CX
	JMP          narrow

done:
	VZEROUPPER
	RET

// One coefficient against the twelve columns held in Y12 to Y14.
#define SCALED(coef, s0, s1, s2) \
	VBROADCASTSD coef, Y15;    \
	VFMADD231PD  Y12, Y15, s0; \
	VFMADD231PD  Y13, Y15, s1; \
	VFMADD231PD  Y14, Y15, s2

#define LOAD3(row, s0, s1, s2) \
	VMOVUPD 0(row), s0;  \
	VMOVUPD 32(row), s1; \
	VMOVUPD 64(row), s2

#define SAVE3(row, s0, s1, s2) \
	VMOVUPD s0, 0(row);  \
	VMOVUPD s1, 32(row); \
	VMOVUPD s2, 64(row)

// func addFourAVX2(sums *float64, sumStride, n int, coef *float64, coefStride, count int, rows *float64, stride int)
TEXT ·addFourAVX2(SB), NOSPLIT, $0-64
	MOVQ sums+0(FP), DI
	MOVQ sumStride+8(FP), R10
	MOVQ n+16(FP), CX
	MOVQ coefStride+32(FP), R11
	MOVQ rows+48(FP), SI
	MOVQ stride+56(FP), R9
	SHLQ $3, R9
	SHLQ $3, R10
	SHLQ $3, R11
	LEAQ (R11)(R11*2), R12

tile:
	MOVQ DI, R8
	LOAD3(R8, Y0, Y1, Y2)
	ADDQ R10, R8
	LOAD3(R8, Y3, Y4, Y5)
	ADDQ R10, R8
	LOAD3(R8, Y6, Y7, Y8)
	ADDQ R10, R8
	LOAD3(R8, Y9, Y10, Y11)
	MOVQ coef+24(FP), BX
	MOVQ count+40(FP), AX
	MOVQ SI, DX

tileRow:
	LOAD3(DX, Y12, Y13, Y14)
	SCALED((BX), Y0, Y1, Y2)
	SCALED((BX)(R11*1), Y3, Y4, Y5)
	SCALED((BX)(R11*2), Y6, Y7, Y8)
	SCALED((BX)(R12*1), Y9, Y10, Y11)
	ADDQ $8, BX
	ADDQ R9, DX
	DECQ AX
	JNZ  tileRow
	MOVQ DI, R8
	SAVE3(R8, Y0, Y1, Y2)
	ADDQ R10, R8
	SAVE3(R8, Y3, Y4, Y5)
	ADDQ R10, R8
	SAVE3(R8, Y6, Y7, Y8)
	ADDQ R10, R8
	SAVE3(R8, Y9, Y10, Y11)
	ADDQ $96, DI
	ADDQ $96, SI
	SUBQ $12, CX
	JGT  tile
	VZEROUPPER
	RET
