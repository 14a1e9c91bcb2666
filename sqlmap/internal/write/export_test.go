package write

import "testing"

// CountAllAsLarge makes each statement take the way of those that do not fit in memory.
func CountAllAsLarge(t *testing.T) {
	usual := limits
	t.Cleanup(func() { limits = usual })
	limits.rows, limits.listed, limits.memory = 1, 0, 0
}
