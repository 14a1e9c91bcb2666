package backupfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/invertadb/inverta/internal/sealed"
)

const purpose sealed.Purpose = "backup"

// Errors for an encrypted backup that cannot be opened.
var (
	ErrNoKey    = errors.New("the backup is encrypted, and needs the key of the store that it was taken from")
	ErrWrongKey = errors.New("the backup is encrypted with another key")
)

// Encrypt returns a writer that takes a plain backup, and writes it to w
// encrypted. That is whole once Close returns nil, which does not close w.
func Encrypt(w io.Writer, key []byte) (io.WriteCloser, error) {
	if _, err := w.Write(newHeader(encryptedForm)); err != nil {
		return nil, err
	}
	return sealed.NewWriter(w, key, purpose)
}

// Decrypt returns a reader of the plain backup that r holds. If r is plain
// already, it is passed on as it is, whatever the key.
func Decrypt(r io.Reader, key []byte) (io.Reader, error) {
	header, encrypted, err := readHeader(r)
	if err != nil {
		return nil, err
	}
	if !encrypted {
		return io.MultiReader(bytes.NewReader(header), r), nil
	}
	plain, err := sealed.NewReader(r, key, purpose)
	switch {
	case errors.Is(err, sealed.ErrNoKey):
		return nil, ErrNoKey
	case errors.Is(err, sealed.ErrWrongKey):
		return nil, ErrWrongKey
	case errors.Is(err, sealed.ErrDamaged):
		return nil, fmt.Errorf("%w: its header is cut off or changed", ErrDamaged)
	case err != nil:
		return nil, err
	}
	return decrypter{plain: plain, start: int64(len(header))}, nil
}

// decrypter reports damage as that of a backup, by its place in the whole file.
type decrypter struct {
	plain *sealed.Reader
	start int64
}

func (d decrypter) Read(p []byte) (int, error) {
	n, err := d.plain.Read(p)
	chunk, damaged := errors.AsType[*sealed.ChunkError](err)
	switch {
	case damaged && chunk.Last:
		err = fmt.Errorf("%w: it is cut off or changed after byte offset %d", ErrDamaged, d.start+chunk.Offset)
	case damaged:
		err = fmt.Errorf("%w: the encrypted chunk at byte offset %d fails its check", ErrDamaged, d.start+chunk.Offset)
	}
	return n, err
}
