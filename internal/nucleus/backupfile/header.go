package backupfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/invertadb/inverta/internal/filekind"
)

// A backup starts with a header:
//
//	header = "INVERTAB" version(4) form(1)
//
// The version is big-endian. Version 1 has no form, and is always plain.
const (
	magic   = "INVERTAB"
	version = 2

	plainForm     = 'P' // frames follow
	encryptedForm = 'E' // a stream of package sealed follows, which holds a whole plain backup
)

func newHeader(form byte) []byte {
	return append(binary.BigEndian.AppendUint32([]byte(magic), version), form)
}

// readHeader returns the bytes of the header, and reads no further.
func readHeader(r io.Reader) (header []byte, encrypted bool, err error) {
	header = make([]byte, len(magic)+4)
	_, err = io.ReadFull(r, header)
	if isEnd(err) || err == nil && string(header[:len(magic)]) != magic {
		return nil, false, notABackup(header)
	}
	if err != nil {
		return nil, false, err
	}
	switch found := binary.BigEndian.Uint32(header[len(magic):]); {
	case found == 1:
		return header, false, nil
	case found != version:
		return nil, false, fmt.Errorf("the backup has format version %d, and this release reads versions 1 to %d; use a newer release", found, version)
	}
	var form [1]byte
	if _, err := io.ReadFull(r, form[:]); err != nil && !isEnd(err) {
		return nil, false, err
	}
	if form[0] != plainForm && form[0] != encryptedForm {
		return nil, false, fmt.Errorf("%w: its header is cut off or changed", ErrDamaged)
	}
	return append(header, form[0]), form[0] == encryptedForm, nil
}

// notABackup says what the input is instead, if its first bytes show that.
func notABackup(head []byte) error {
	const message = "the input is not an Inverta backup"
	if kind := filekind.Check(head); kind != nil && !bytes.HasPrefix(head, []byte(magic)) {
		return fmt.Errorf("%s: %w", message, kind)
	}
	return errors.New(message)
}
