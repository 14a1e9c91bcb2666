package tempfile

import (
	"bytes"
	"io"
	"os"
	"testing"
	"testing/iotest"
)

func TestAFileIsEncryptedAndLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	f, err := Create(dir, "test")
	if err != nil {
		t.Fatal(err)
	}
	var want []byte
	for _, words := range []int{0, 1, 3, 30_000, 2} {
		part := bytes.Repeat([]byte("marker "), words)
		if n, err := f.Write(part); n != len(part) || err != nil {
			t.Fatal(n, err)
		}
		want = append(want, part...)
	}
	if got, err := io.ReadAll(f.Reader()); err != nil || !bytes.Equal(got, want) {
		t.Errorf("read %d of %d bytes: %v", len(got), len(want), err)
	}
	if err := iotest.TestReader(io.NewSectionReader(f, 5, 100), want[5:105]); err != nil {
		t.Error(err)
	}
	stored, err := io.ReadAll(f.file)
	if err != nil || int64(len(stored)) != f.Size() || bytes.Contains(stored, []byte("marker")) {
		t.Errorf("the disk has %d bytes, starting with %.20q: %v", len(stored), stored, err)
	}
	if err := f.Close(); err != nil {
		t.Error(err)
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}
