package tablespace

import (
	"bytes"
	"encoding/hex"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPatchBytes(t *testing.T) {
	patch := makePatch([]byte("the quick brown fox jumps"), []byte("the quick red fox jumps!"))
	if got := hex.EncodeToString(patch[checksumSize:]); got != "000a00"+"037265640a0f"+"01210000" {
		t.Errorf("the steps are %s", got)
	}
}

func TestPatchesRestoreTheValue(t *testing.T) {
	noise := rand.NewChaCha8([32]byte{1})
	random := rand.New(noise)
	some := func(most int) []byte {
		data := make([]byte, random.IntN(most))
		_, _ = noise.Read(data)
		return data
	}
	for round := range 2000 {
		old := some([]int{20, 3000}[round%2])
		value, edits := slices.Clone(old), random.IntN(4)
		for range edits {
			at := random.IntN(len(value) + 1)
			value = slices.Replace(value, at, min(at+random.IntN(10), len(value)), some(10)...)
		}
		patch := makePatch(old, value)
		if got, ok := applyPatch(old, patch); !ok || !bytes.Equal(got, value) || len(patch) > 20+40*edits {
			t.Fatalf("round %d: a patch of %d bytes for %d edits gives %x, %v", round, len(patch), edits, got, ok)
		}
		patch[random.IntN(len(patch))] ^= 1 << random.IntN(8)
		if got, ok := applyPatch(old, patch[:len(patch)-random.IntN(2)]); ok && !bytes.Equal(got, value) {
			t.Fatalf("round %d: a damaged patch gives another value", round)
		}
	}
}
