package segment

import "golang.org/x/sys/cpu"

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT

// compactions has, for each choice among four places, the order of 32-bit lanes
// that moves the chosen ones to the front.
//
//nolint:unused // the assembly reads it
var compactions = func() (orders [16][8]uint32) {
	for choice := range orders {
		order := orders[choice][:0]
		for place := range uint32(4) {
			if choice>>place&1 != 0 {
				order = append(order, 2*place, 2*place+1)
			}
		}
	}
	return orders
}()

// keepRangeByFours is keepRange for a multiple of four places, and at least one code.
//
//go:noescape
func keepRangeByFours(dst, places []Place, codes *packed, low, end uint64) (kept int)
