#include "go_asm.h"
#include "textflag.h"

// func keepRangeByFours(dst, places []Place, codes *packed, low, end uint64) (kept int)
TEXT ·keepRangeByFours(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ places_base+24(FP), SI
	MOVQ places_len+32(FP), CX
	MOVQ codes+48(FP), BX
	MOVQ packed_data(BX), R8
	LEAQ ·compactions(SB), R9
	XORQ DX, DX                       // kept

	VPCMPEQQ     Y7, Y7, Y7           // -1
	VPBROADCASTQ packed_width(BX), Y8
	VPBROADCASTQ packed_mask(BX), Y9
	VPBROADCASTQ packed_count(BX), Y10
	VPADDQ       Y7, Y10, Y10         // the last row
	MOVQ         low+56(FP), AX
	VMOVQ        AX, X11
	VPBROADCASTQ X11, Y11
	MOVQ         end+64(FP), AX
	VMOVQ        AX, X12
	VPBROADCASTQ X12, Y12
	VPSRLQ       $61, Y7, Y13         // 7

next:
	SUBQ $4, CX
	JLT  done

	VMOVDQU    (SI), Y0
	VPMINUD    Y10, Y0, Y1            // no row leads outside the codes
	VPMULUDQ   Y8, Y1, Y1             // the first bit of each code
	VPSRLQ     $3, Y1, Y2
	VMOVDQA    Y7, Y4
	VPXOR      Y3, Y3, Y3
	VPGATHERQQ Y4, (R8)(Y2*1), Y3
	VPAND      Y13, Y1, Y1
	VPSRLVQ    Y1, Y3, Y3
	VPAND      Y9, Y3, Y3             // the codes

	VPCMPGTQ  Y3, Y11, Y5             // below low
	VPCMPGTQ  Y3, Y12, Y6             // below end
	VPANDN    Y6, Y5, Y5
	VMOVMSKPD Y5, AX

	POPCNTL AX, R10
	SHLQ    $5, AX
	VMOVDQU (R9)(AX*1), Y6
	VPERMD  Y0, Y6, Y0
	VMOVDQU Y0, (DI)(DX*8)
	ADDQ    R10, DX
	ADDQ    $32, SI
	JMP     next

done:
	VZEROUPPER
	MOVQ DX, kept+72(FP)
	RET
