package faultydisk

import "testing"

func TestLayOverLeavesExactlyTheImage(t *testing.T) {
	file := func(b byte) *content { return newContent(1, map[int64]*sector{0: {b}}) }
	images := []Image{
		{},
		{"a": file(1), "b": file(2)},
		{"a": file(1), "b": file(3), "c": newContent(0, nil)},
		{"a": nil, "b": file(2)},
		{"a": nil, "c": nil},
	}
	root := t.TempDir()
	for _, earlier := range images {
		for _, image := range images {
			earlier.Lay(t, root)
			image.LayOver(t, root, earlier)
			if got := Take(t, root); got.Sum() != image.Sum() {
				t.Errorf("%v over %v leaves %v", image, earlier, got)
			}
		}
	}
}
