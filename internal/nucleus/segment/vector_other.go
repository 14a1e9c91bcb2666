//go:build !amd64

package segment

var hasVectors = false

func keepRangeByFours(dst, places []Place, codes *packed, low, end uint64) (kept int) {
	return keepRangeSingly(dst, places, *codes, codeRange{low, end})
}
