package tables

import (
	"crypto/aes"
	"crypto/cipher"
	"errors"
	"hash/crc32"
	"os"
	"time"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/pb"

	"github.com/invertadb/inverta/tablespace/internal/volume"
)

// KeysFile is Badger's registry of data keys, which the user's key encrypts.
const KeysFile = badger.KeyRegistryFileName

// ErrWrongKey is exported by package tablespace under the same name.
var ErrWrongKey = errors.New("the encryption key does not fit the store")

// Keys are the data keys of an encrypted store. A nil *Keys has none.
//
// A store gets its one data key when it is created, so that the registry is
// never written again. Format 1 added a key every ten days.
type Keys struct {
	registry *badger.KeyRegistry
	latest   uint64
	checksum uint32 // of the file
}

// CreateKeys writes the registry of a new store. Its name needs a sync of the directory.
func CreateKeys(dir volume.Dir, userKey []byte) error {
	if err := dir.Remove(KeysFile); err != nil || len(userKey) == 0 {
		return err
	}
	registry, err := badger.OpenKeyRegistry(badger.KeyRegistryOptions{Dir: string(dir), EncryptionKey: userKey, EncryptionKeyRotationDuration: time.Hour})
	if err != nil {
		return err
	}
	_, err = registry.LatestDataKey() // makes one
	if err = errors.Join(err, registry.Close()); err != nil {
		return err
	}
	// Badger's own way of syncing does not reach the disk on every system.
	file, err := os.OpenFile(dir.Path(KeysFile), os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Chmod(0o600), file.Sync(), file.Close())
}

// OpenKeys reads the registry, and returns nil for a store that is not
// encrypted. If the file's checksum is known, it tells damage from a wrong key.
func OpenKeys(dir volume.Dir, userKey []byte, checksum uint32) (*Keys, error) {
	if checksum == 0 && len(userKey) == 0 && !dir.Has(KeysFile) {
		return nil, nil
	}
	data, err := dir.Read(KeysFile)
	if err != nil {
		return nil, err
	}
	keys := &Keys{checksum: crc32.Checksum(data, castagnoli)}
	if checksum != 0 && keys.checksum != checksum {
		return nil, dir.Damaged(KeysFile, "fails its checksum")
	}
	keys.registry, err = badger.OpenKeyRegistry(badger.KeyRegistryOptions{Dir: string(dir), EncryptionKey: userKey, ReadOnly: true})
	switch {
	case errors.Is(err, badger.ErrEncryptionKeyMismatch):
		return nil, ErrWrongKey
	case err != nil:
		return nil, dir.Damaged(KeysFile, "cannot be read: %v", err)
	case len(userKey) == 0:
		return nil, nil
	}
	for {
		if _, err := keys.dataKey(keys.latest + 1); err != nil {
			break
		}
		keys.latest++
	}
	if keys.latest == 0 {
		return nil, dir.Damaged(KeysFile, "has no data key")
	}
	return keys, nil
}

// dataKey returns a key by its number, and nil for number 0.
func (k *Keys) dataKey(id uint64) (*pb.DataKey, error) {
	switch {
	case id == 0:
		return nil, nil
	case k == nil:
		return nil, badger.ErrInvalidDataKeyID
	}
	return k.registry.DataKey(id)
}

// Latest returns the number of the key for new data, and 0 if there is none.
func (k *Keys) Latest() uint64 {
	if k == nil {
		return 0
	}
	return k.latest
}

// Checksum returns that of the registry's file, and 0 if there are no keys.
func (k *Keys) Checksum() uint32 {
	if k == nil {
		return 0
	}
	return k.checksum
}

// Cipher returns the cipher of a key, and nil for number 0.
func (k *Keys) Cipher(id uint64) (cipher.Block, error) {
	key, err := k.dataKey(id)
	if key == nil {
		return nil, err
	}
	return aes.NewCipher(key.Data)
}
