//go:build !purego

// The NEON kernels. dispatch_arm64.go declares them and handles the edges.
// A row of a strip is 8 entries in four registers. Every count is positive.

#include "textflag.h"

// Go's assembler has no vector FMUL or FADD. These set register d to n·m and to n + m, in two lanes.
#define FMUL2(m, n, d) WORD $(0x6e60dc00 + (m<<16) + (n<<5) + d)
#define FADD2(m, n, d) WORD $(0x4e60d400 + (m<<16) + (n<<5) + d)

#define LOAD(from, a, b, c, d) VLD1 (from), [a.D2, b.D2, c.D2, d.D2]
#define LOAD_NEXT(from, a, b, c, d) VLD1.P 64(from), [a.D2, b.D2, c.D2, d.D2]
#define STORE(to, a, b, c, d) VST1 [a.D2, b.D2, c.D2, d.D2], (to)
#define STORE_NEXT(to, a, b, c, d) VST1.P [a.D2, b.D2, c.D2, d.D2], 64(to)

#define ZERO(a, b, c, d) \
	VEOR a.B16, a.B16, a.B16; \
	VEOR b.B16, b.B16, b.B16; \
	VEOR c.B16, c.B16, c.B16; \
	VEOR d.B16, d.B16, d.B16

// SCALED does op (VFMLA or VFMLS) with s times the row (w, x, y, z) on the row (a, b, c, d).
#define SCALED(op, s, w, x, y, z, a, b, c, d) \
	op s.D2, w.D2, a.D2; \
	op s.D2, x.D2, b.D2; \
	op s.D2, y.D2, c.D2; \
	op s.D2, z.D2, d.D2

// TIMES sets the four registers from number to on to those from number from on, times register s.
#define TIMES(s, from, to) \
	FMUL2(s, from, to); \
	FMUL2(s, (from+1), (to+1)); \
	FMUL2(s, (from+2), (to+2)); \
	FMUL2(s, (from+3), (to+3))

// PRODUCTS adds the entrywise product of V4..V7 and V16..V19 to V0..V3.
#define PRODUCTS \
	VFMLA V4.D2, V16.D2, V0.D2; \
	VFMLA V5.D2, V17.D2, V1.D2; \
	VFMLA V6.D2, V18.D2, V2.D2; \
	VFMLA V7.D2, V19.D2, V3.D2

// TOTAL leaves the sum of the lanes of V0..V3 in F0.
#define TOTAL \
	FADD2(1, 0, 0); \
	FADD2(3, 2, 2); \
	FADD2(2, 0, 0); \
	VDUP  V0.D[1], V1.D2; \
	FADDD F1, F0

// func dotNEON(groups int, x, y *float64) float64
TEXT ·dotNEON(SB), NOSPLIT, $0-32
	MOVD groups+0(FP), R0
	MOVD x+8(FP), R1
	MOVD y+16(FP), R2
	ZERO(V0, V1, V2, V3)

loop:
	LOAD_NEXT(R1, V4, V5, V6, V7)
	LOAD_NEXT(R2, V16, V17, V18, V19)
	PRODUCTS
	SUBS $1, R0
	BNE  loop
	TOTAL
	FMOVD F0, ret+24(FP)
	RET

// func dotOfSumsNEON(groups int, a, b, c, d *float64) float64
TEXT ·dotOfSumsNEON(SB), NOSPLIT, $0-48
	MOVD groups+0(FP), R0
	MOVD a+8(FP), R1
	MOVD b+16(FP), R2
	MOVD c+24(FP), R3
	MOVD d+32(FP), R4
	ZERO(V0, V1, V2, V3)

loop:
	LOAD_NEXT(R1, V4, V5, V6, V7)
	LOAD_NEXT(R2, V8, V9, V10, V11)
	LOAD_NEXT(R3, V16, V17, V18, V19)
	LOAD_NEXT(R4, V20, V21, V22, V23)
	FADD2(8, 4, 4)
	FADD2(9, 5, 5)
	FADD2(10, 6, 6)
	FADD2(11, 7, 7)
	FADD2(20, 16, 16)
	FADD2(21, 17, 17)
	FADD2(22, 18, 18)
	FADD2(23, 19, 19)
	PRODUCTS
	SUBS $1, R0
	BNE  loop
	TOTAL
	FMOVD F0, ret+40(FP)
	RET

// func axpyNEON(groups int, alpha float64, x, y *float64)
TEXT ·axpyNEON(SB), NOSPLIT, $0-32
	MOVD  groups+0(FP), R0
	FMOVD alpha+8(FP), F8
	MOVD  x+16(FP), R1
	MOVD  y+24(FP), R2
	VDUP  V8.D[0], V8.D2

loop:
	LOAD_NEXT(R1, V4, V5, V6, V7)
	LOAD(R2, V0, V1, V2, V3)
	SCALED(VFMLA, V8, V4, V5, V6, V7, V0, V1, V2, V3)
	STORE_NEXT(R2, V0, V1, V2, V3)
	SUBS $1, R0
	BNE  loop
	RET

#define ADD_ROW(from, s) \
	LOAD_NEXT(from, V4, V5, V6, V7); \
	SCALED(VFMLA, s, V4, V5, V6, V7, V0, V1, V2, V3)

// func axpy4NEON(groups int, alphas *[4]float64, a *float64, stride int, y *float64)
TEXT ·axpy4NEON(SB), NOSPLIT, $0-40
	MOVD  groups+0(FP), R0
	MOVD  alphas+8(FP), R5
	MOVD  a+16(FP), R1
	MOVD  stride+24(FP), R6
	MOVD  y+32(FP), R7
	VLD4R (R5), [V8.D2, V9.D2, V10.D2, V11.D2]
	ADD   R6<<3, R1, R2
	ADD   R6<<3, R2, R3
	ADD   R6<<3, R3, R4

loop:
	LOAD(R7, V0, V1, V2, V3)
	ADD_ROW(R1, V8)
	ADD_ROW(R2, V9)
	ADD_ROW(R3, V10)
	ADD_ROW(R4, V11)
	STORE_NEXT(R7, V0, V1, V2, V3)
	SUBS $1, R0
	BNE  loop
	RET

// func scaleNEON(groups int, alpha float64, x *float64)
TEXT ·scaleNEON(SB), NOSPLIT, $0-24
	MOVD  groups+0(FP), R0
	FMOVD alpha+8(FP), F8
	MOVD  x+16(FP), R1
	VDUP  V8.D[0], V8.D2

loop:
	LOAD(R1, V0, V1, V2, V3)
	TIMES(8, 0, 0)
	STORE_NEXT(R1, V0, V1, V2, V3)
	SUBS $1, R0
	BNE  loop
	RET

// ACCUMULATE adds the entry at row, times the strip's row, to a row of the tile. It moves row on by one term.
#define ACCUMULATE(row, s, a, b, c, d) \
	VLD1R (row), [s.D2]; \
	ADD   R5, row; \
	SCALED(VFMLA, s, V16, V17, V18, V19, a, b, c, d)

#define ADD_OLD(from, a, b, c, d) \
	LOAD(from, V16, V17, V18, V19); \
	SCALED(VFMLA, V25, V16, V17, V18, V19, a, b, c, d)

// func multiplyTileNEON(depth int, alpha float64, rows *[4]*float64, depthStep int, strip *float64, beta float64, c *float64, stride int)
TEXT ·multiplyTileNEON(SB), NOSPLIT, $0-64
	MOVD depth+0(FP), R0
	MOVD rows+16(FP), R7
	MOVD depthStep+24(FP), R5
	MOVD strip+32(FP), R6
	LDP  (R7), (R1, R2)
	LDP  16(R7), (R3, R4)
	LSL  $3, R5
	ZERO(V0, V1, V2, V3)
	ZERO(V4, V5, V6, V7)
	ZERO(V8, V9, V10, V11)
	ZERO(V12, V13, V14, V15)

loop:
	LOAD_NEXT(R6, V16, V17, V18, V19)
	ACCUMULATE(R1, V20, V0, V1, V2, V3)
	ACCUMULATE(R2, V21, V4, V5, V6, V7)
	ACCUMULATE(R3, V22, V8, V9, V10, V11)
	ACCUMULATE(R4, V23, V12, V13, V14, V15)
	SUBS $1, R0
	BNE  loop

	FMOVD alpha+8(FP), F24
	FMOVD beta+40(FP), F25
	MOVD  c+48(FP), R1
	MOVD  stride+56(FP), R5
	ADD   R5<<3, R1, R2
	ADD   R5<<3, R2, R3
	ADD   R5<<3, R3, R4
	VDUP  V24.D[0], V24.D2
	TIMES(24, 0, 0)
	TIMES(24, 4, 4)
	TIMES(24, 8, 8)
	TIMES(24, 12, 12)
	FCMPD $(0.0), F25
	BEQ   write
	VDUP  V25.D[0], V25.D2
	ADD_OLD(R1, V0, V1, V2, V3)
	ADD_OLD(R2, V4, V5, V6, V7)
	ADD_OLD(R3, V8, V9, V10, V11)
	ADD_OLD(R4, V12, V13, V14, V15)

write:
	STORE(R1, V0, V1, V2, V3)
	STORE(R2, V4, V5, V6, V7)
	STORE(R3, V8, V9, V10, V11)
	STORE(R4, V12, V13, V14, V15)
	RET

// LESS_OUTER takes the next entry of column, times the row (w, x, y, z), from the strip's row in V4..V7.
#define LESS_OUTER(column, s, w, x, y, z) \
	VLD1R.P 8(column), [s.D2]; \
	SCALED(VFMLS, s, w, x, y, z, V4, V5, V6, V7)

// FINISH_ROW stores the strip's row at R1, and adds it to the product with the next weight at R2.
#define FINISH_ROW \
	STORE_NEXT(R1, V4, V5, V6, V7); \
	VLD1R.P 8(R2), [V10.D2]; \
	SCALED(VFMLA, V10, V4, V5, V6, V7, V0, V1, V2, V3)

// func rank1StripNEON(rows int, strip, p, x, u, product *float64)
TEXT ·rank1StripNEON(SB), NOSPLIT, $0-48
	MOVD rows+0(FP), R0
	MOVD strip+8(FP), R1
	MOVD p+16(FP), R3
	MOVD x+24(FP), R4
	MOVD u+32(FP), R2
	MOVD product+40(FP), R7
	LOAD(R4, V16, V17, V18, V19)
	ZERO(V0, V1, V2, V3)

loop:
	LOAD(R1, V4, V5, V6, V7)
	LESS_OUTER(R3, V8, V16, V17, V18, V19)
	FINISH_ROW
	SUBS $1, R0
	BNE  loop
	STORE(R7, V0, V1, V2, V3)
	RET

// func rank2StripNEON(rows int, strip, p, x, q, y, u, product *float64)
TEXT ·rank2StripNEON(SB), NOSPLIT, $0-64
	MOVD rows+0(FP), R0
	MOVD strip+8(FP), R1
	MOVD p+16(FP), R3
	MOVD x+24(FP), R4
	MOVD q+32(FP), R5
	MOVD y+40(FP), R6
	MOVD u+48(FP), R2
	MOVD product+56(FP), R7
	LOAD(R4, V16, V17, V18, V19)
	LOAD(R6, V20, V21, V22, V23)
	ZERO(V0, V1, V2, V3)

loop:
	LOAD(R1, V4, V5, V6, V7)
	LESS_OUTER(R3, V8, V16, V17, V18, V19)
	LESS_OUTER(R5, V9, V20, V21, V22, V23)
	FINISH_ROW
	SUBS $1, R0
	BNE  loop
	STORE(R7, V0, V1, V2, V3)
	RET

// The row that two successive rotations share stays in V0..V3.
// func rotateStripNEON(count int, rotations, lastRow *float64)
TEXT ·rotateStripNEON(SB), NOSPLIT, $0-24
	MOVD count+0(FP), R0
	MOVD rotations+8(FP), R1
	MOVD lastRow+16(FP), R2
	LOAD(R2, V0, V1, V2, V3)

loop:
	VLD2R.P 16(R1), [V8.D2, V9.D2]
	SUB     $64, R2, R3
	LOAD(R3, V4, V5, V6, V7)
	TIMES(9, 4, 16)
	SCALED(VFMLA, V8, V0, V1, V2, V3, V16, V17, V18, V19)
	STORE(R2, V16, V17, V18, V19)
	TIMES(8, 4, 4)
	SCALED(VFMLS, V9, V0, V1, V2, V3, V4, V5, V6, V7)
	VMOV V4.B16, V0.B16
	VMOV V5.B16, V1.B16
	VMOV V6.B16, V2.B16
	VMOV V7.B16, V3.B16
	MOVD R3, R2
	SUBS $1, R0
	BNE  loop
	STORE(R2, V0, V1, V2, V3)
	RET
