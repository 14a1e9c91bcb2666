package tablespace_test

import (
	"bytes"
	"encoding/hex"
	"testing"

	"github.com/invertadb/inverta/tablespace"
	"github.com/invertadb/inverta/tablespace/storetest"
)

func TestMemoryContract(t *testing.T) {
	t.Parallel()
	storetest.Run(t, func(*testing.T) tablespace.Store { return tablespace.NewMemory() })
}

func TestDiskContract(t *testing.T) {
	t.Parallel()
	for name, options := range map[string]tablespace.Options{
		"Default":             {Create: true},
		"EncryptedSmallCache": {Create: true, NoSync: true, CacheSize: 64 << 10, EncryptionKey: bytes.Repeat([]byte{7}, 32)},
	} {
		t.Run(name, func(t *testing.T) {
			storetest.Run(t, func(t *testing.T) tablespace.Store {
				store, err := tablespace.Open(t.TempDir(), options)
				if err != nil {
					t.Fatal(err)
				}
				return store
			})
		})
	}
}

func TestKeySpace(t *testing.T) {
	g := tablespace.Generation(0x01020304)
	for _, c := range []struct {
		key    []byte
		want   string
		within tablespace.Range
	}{
		{tablespace.CounterKey("n"), "436e", tablespace.Range{}},
		{tablespace.FileKey(1, 258), "460000000100000102", tablespace.FileKeys()},
		{g.PendingKey(), "5001020304", tablespace.PendingKeys()},
		{tablespace.RestartKey(2, "me"), "52000000026d65", tablespace.RestartKeys()},
		{g.AppendBlockKey(nil, 5), "67010203046200000005", g.BlockKeys()},
		{g.LargeValueKey(6, 7), "67010203046c000000000000000600000007", g.LargeValueKeys()},
		{g.AppendPageKey(nil, 8), "67010203047000000008", tablespace.PrefixRange(g.Prefix())},
	} {
		if got := hex.EncodeToString(c.key); got != c.want || !c.within.Contains(c.key) {
			t.Errorf("key %s, want %s within %x", got, c.want, c.within)
		}
	}
	if n := tablespace.KeyNumber(g.PendingKey()); n != uint32(g) {
		t.Errorf("KeyNumber = %x", n)
	}
}
