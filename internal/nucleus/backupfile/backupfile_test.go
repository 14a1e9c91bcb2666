package backupfile

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"reflect"
	"testing"
)

func write(t testing.TB, items ...Item) []byte {
	t.Helper()
	var stream bytes.Buffer
	w := NewWriter(&stream)
	for _, item := range items {
		if err := w.Write(item); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return stream.Bytes()
}

func read(stream []byte) ([]Item, error) {
	r, err := NewReader(bytes.NewReader(stream))
	var items []Item
	for err == nil {
		var item Item
		if item, err = r.Next(); err == nil {
			item.Data = bytes.Clone(item.Data)
			items = append(items, item)
		}
	}
	if errors.Is(err, io.EOF) {
		return items, nil
	}
	return items, err
}

func TestGoldenBytes(t *testing.T) {
	const want = "494e564552544142" + "00000002" + "50" + "00000006" + "72ac02026869" + "1b1a6bfa" + "00000000" + "3e1ed336"
	if got := hex.EncodeToString(write(t, Item{'r', 300, []byte("hi")})); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestVersion1IsRead(t *testing.T) {
	stream, _ := hex.DecodeString("494e564552544142" + "00000001" + "00000006" + "72ac02026869" + "4f9e36d8" + "00000000" + "c1a3c727")
	if got, err := read(stream); err != nil || !reflect.DeepEqual(got, []Item{{'r', 300, []byte("hi")}}) {
		t.Errorf("read %v, error %v", got, err)
	}
}

func TestEveryDamageToAnEncryptedBackupIsReported(t *testing.T) {
	key, plain := []byte("0123456789abcdef"), write(t, Item{'a', 1, []byte("first")})
	var out bytes.Buffer
	w, err := Encrypt(&out, key)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := w.Write(plain); errors.Join(err, w.Close()) != nil {
		t.Fatal("cannot encrypt")
	}
	open := func(stream []byte) ([]Item, error) {
		r, err := Decrypt(bytes.NewReader(stream), key)
		if err != nil {
			return nil, err
		}
		if stream, err = io.ReadAll(r); err != nil {
			return nil, err
		}
		return read(stream)
	}
	stream := out.Bytes()
	if items, err := open(stream); err != nil || len(items) != 1 {
		t.Fatalf("read %v, error %v", items, err)
	}
	for i := len(magic) + 4; i < len(stream); i++ {
		if _, err := open(stream[:i]); !errors.Is(err, ErrDamaged) {
			t.Errorf("cut at %d: %v", i, err)
		}
		flipped := bytes.Clone(stream)
		flipped[i] ^= 0x10
		if _, err := open(flipped); !errors.Is(err, ErrDamaged) {
			t.Errorf("flipped byte %d: %v", i, err)
		}
	}
}

func TestACompressedBackupIsNamed(t *testing.T) {
	for input, want := range map[string]string{
		"\x1f\x8b\x08 and so on": "the input is not an Inverta backup: this is compressed with gzip; decompress it with gunzip",
		"INVERTAB":               "the input is not an Inverta backup",
	} {
		if _, err := read([]byte(input)); err == nil || err.Error() != want {
			t.Errorf("%q gives %v", input, err)
		}
	}
}

func TestItemsSpanFrames(t *testing.T) {
	want := []Item{{'a', 1, []byte("x")}, {'b', 1 << 40, bytes.Repeat([]byte("long"), frameSize)}, {'c', 0, []byte("y")}}
	got, err := read(write(t, want...))
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("read %d items, error %v", len(got), err)
	}
}

func TestEveryDamageIsReported(t *testing.T) {
	stream := write(t, Item{'a', 1, []byte("first")}, Item{'b', 2, []byte("second")})
	for i := range stream {
		if _, err := read(stream[:i]); err == nil {
			t.Errorf("cut at %d: no error", i)
		}
		flipped := bytes.Clone(stream)
		flipped[i] ^= 0x10
		if _, err := read(flipped); err == nil {
			t.Errorf("flipped byte %d: no error", i)
		}
	}
	if _, err := read(append(stream, 0)); !errors.Is(err, ErrDamaged) {
		t.Errorf("trailing byte: %v", err)
	}
}

func FuzzReader(f *testing.F) {
	f.Add(write(f, Item{'a', 1, []byte("first")}))
	f.Fuzz(func(t *testing.T, stream []byte) {
		items, _ := read(stream)
		size := 0
		for _, item := range items {
			size += len(item.Data)
		}
		if size > len(stream) {
			t.Errorf("%d bytes of items from a stream of %d", size, len(stream))
		}
	})
}
