// Package sealed encrypts and authenticates the files that leave an encrypted
// store, with AES-256-GCM.
//
// Each file has a key of its own, derived with HKDF-SHA256 from the user's key,
// the file's purpose and a random salt. The file keeps a header:
//
//	header = salt(32) check(16) checksum(4)
//
// The check is derived as the key is, and shows whether the user's key fits. The
// checksum is the big-endian CRC-32C of salt and check, so that damage to the
// header is not taken for a wrong key.
//
// After the header comes either a stream, which is written once, or frames,
// which the caller lays out and may append at any time.
package sealed

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
)

const (
	saltSize  = 32
	checkSize = 16
	keySize   = 32
	nonceSize = 12
	tagSize   = 16

	// HeaderSize is the length of a file's header.
	HeaderSize = saltSize + checkSize + crc32.Size
)

var (
	// ErrNoKey says that the user's key is empty.
	ErrNoKey = errors.New("no encryption key was given")
	// ErrWrongKey says that the file was written with another key.
	ErrWrongKey = errors.New("the encryption key does not fit")
	// ErrDamaged is wrapped by the errors for bytes that are not as they were written.
	ErrDamaged = errors.New("the encrypted data is damaged")
)

// Purpose names a kind of file, such as "backup". It is part of the file's
// format: a file opens only for the purpose that it was written for.
type Purpose string

// newHeader returns the header and the cipher of a new file.
func newHeader(userKey []byte, purpose Purpose) ([]byte, cipher.Block, error) {
	salt := make([]byte, saltSize, HeaderSize)
	rand.Read(salt)
	block, check, err := derive(userKey, purpose, salt)
	if err != nil {
		return nil, nil, err
	}
	header := append(salt, check...)
	return binary.BigEndian.AppendUint32(header, checksum(header)), block, nil
}

// openHeader returns the cipher of the file that has this header.
func openHeader(userKey []byte, purpose Purpose, header []byte) (cipher.Block, error) {
	const summed = saltSize + checkSize
	if len(header) != HeaderSize {
		return nil, fmt.Errorf("%w: its header is cut off", ErrDamaged)
	}
	if checksum(header[:summed]) != binary.BigEndian.Uint32(header[summed:]) {
		return nil, fmt.Errorf("%w: its header fails its checksum", ErrDamaged)
	}
	block, check, err := derive(userKey, purpose, header[:saltSize])
	if err != nil {
		return nil, err
	}
	if subtle.ConstantTimeCompare(check, header[saltSize:summed]) != 1 {
		return nil, ErrWrongKey
	}
	return block, nil
}

func derive(userKey []byte, purpose Purpose, salt []byte) (block cipher.Block, check []byte, err error) {
	if len(userKey) == 0 {
		return nil, nil, ErrNoKey
	}
	derived, err := hkdf.Key(sha256.New, userKey, salt, "inverta "+string(purpose), keySize+checkSize)
	if err != nil {
		return nil, nil, err
	}
	block, err = aes.NewCipher(derived[:keySize])
	return block, derived[keySize:], err
}

func checksum(data []byte) uint32 { return crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)) }
