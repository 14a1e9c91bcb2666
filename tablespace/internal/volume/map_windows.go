package volume

import (
	"os"

	"github.com/dgraph-io/ristretto/v2/z"
)

func mapFile(file *os.File, size int64) ([]byte, error) { return z.Mmap(file, false, size) }

func unmap(data []byte) error { return z.Munmap(data) }

// Pin does nothing on Windows, where the bytes stay those of the file.
func Pin([]byte, int) error { return nil }
