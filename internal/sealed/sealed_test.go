package sealed

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"
	"testing/iotest"
)

var (
	key      = []byte("0123456789abcdef")
	otherKey = []byte("0123456789abcdeF")
)

func text(size int) []byte { return bytes.Repeat([]byte("marker "), size/7+1)[:size] }

func seal(t *testing.T, contents []byte) []byte {
	t.Helper()
	var out bytes.Buffer
	w, err := NewWriter(&out, key, "test")
	if err != nil {
		t.Fatal(err)
	}
	for part := range slices.Chunk(contents, 50_001) {
		if n, err := w.Write(part); n != len(part) || err != nil {
			t.Fatal(n, err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := w.Write([]byte{1}); err == nil {
		t.Fatal("wrote after the end")
	}
	return out.Bytes()
}

func open(stream, key []byte, purpose Purpose) ([]byte, error) {
	r, err := NewReader(iotest.HalfReader(bytes.NewReader(stream)), key, purpose)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

func TestStreamsOfEverySizeComeBack(t *testing.T) {
	for _, size := range []int{0, 1, chunkSize - 1, chunkSize, chunkSize + 1, 3 * chunkSize} {
		stream := seal(t, text(size))
		if got, err := open(stream, key, "test"); err != nil || !bytes.Equal(got, text(size)) {
			t.Errorf("%d bytes came back as %d: %v", size, len(got), err)
		}
		if bytes.Contains(stream, []byte("marker")) {
			t.Errorf("%d bytes are in the clear", size)
		}
		if bytes.Equal(stream[HeaderSize:], seal(t, text(size))[HeaderSize:]) {
			t.Errorf("two streams of %d bytes share a key", size)
		}
	}
}

func TestAWrongKeyIsNotDamage(t *testing.T) {
	stream := seal(t, text(10))
	for _, c := range []struct {
		key     []byte
		purpose Purpose
		want    error
	}{{otherKey, "test", ErrWrongKey}, {key, "other", ErrWrongKey}, {nil, "test", ErrNoKey}} {
		if _, err := open(stream, c.key, c.purpose); !errors.Is(err, c.want) {
			t.Errorf("stream with %q for %s: %v", c.key, c.purpose, err)
		}
		if _, err := OpenFrames(c.key, c.purpose, stream[:HeaderSize]); !errors.Is(err, c.want) {
			t.Errorf("frames with %q for %s: %v", c.key, c.purpose, err)
		}
	}
}

func TestDamageToAStreamShows(t *testing.T) {
	check := func(what string, at int, stream, whole []byte) {
		t.Helper()
		got, err := open(stream, key, "test")
		if !errors.Is(err, ErrDamaged) || !bytes.HasPrefix(whole, got) {
			t.Errorf("%s at %d gave %d bytes and %v", what, at, len(got), err)
		}
	}
	short := seal(t, text(40))
	for at := range short {
		check("a cut", at, short[:at], text(40))
		flipped := slices.Clone(short)
		flipped[at] ^= 1 << (at % 8)
		check("a flipped bit", at, flipped, text(40))
	}
	check("a further byte", len(short), append(short, 0), text(40))

	whole := text(2 * chunkSize)
	long := seal(t, whole)
	header, parts := long[:HeaderSize], slices.Collect(slices.Chunk(long[HeaderSize:], chunkSize+tagSize))
	for i, order := range [][]int{{0}, {0, 1}, {0, 2}, {2}, {1, 0, 2}, {0, 0, 2}, {0, 1, 2, 2}} {
		stream := slices.Clone(header)
		for _, n := range order {
			stream = append(stream, parts[n]...)
		}
		check("an order of chunks", i, stream, whole)
	}
}

func TestAFailedReadIsNotDamage(t *testing.T) {
	failure := errors.New("the disk failed")
	r, err := NewReader(io.MultiReader(bytes.NewReader(seal(t, text(99))[:80]), iotest.ErrReader(failure)), key, "test")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := io.ReadAll(r); !errors.Is(err, failure) || errors.Unwrap(err) != nil {
		t.Error(err)
	}
}

func TestFramesAreAppendedAcrossRestarts(t *testing.T) {
	first, header, err := NewFrames(key, "test")
	if err != nil || len(header) != HeaderSize {
		t.Fatal(len(header), err)
	}
	second, err := OpenFrames(key, "test", header)
	if err != nil {
		t.Fatal(err)
	}
	contents, place := text(20), []byte{7}
	frame, again := first.Seal(nil, contents, place), second.Seal(nil, contents, place)
	if len(frame) != len(contents)+FrameOverhead || bytes.Contains(frame, []byte("marker")) {
		t.Errorf("the frame is %q", frame)
	}
	if bytes.Equal(frame[:nonceSize], again[:nonceSize]) {
		t.Error("a nonce was used twice")
	}
	if got, err := second.Open([]byte("x"), frame, place); err != nil || string(got) != "x"+string(contents) {
		t.Errorf("%q, %v", got, err)
	}
	if _, err := second.Open(nil, frame, []byte{8}); !errors.Is(err, ErrDamaged) {
		t.Errorf("in another place: %v", err)
	}
	another, _, _ := NewFrames(key, "test")
	if _, err := another.Open(nil, frame, place); !errors.Is(err, ErrDamaged) {
		t.Errorf("in another file: %v", err)
	}
	for at := range frame {
		if _, err := second.Open(nil, frame[:at], place); !errors.Is(err, ErrDamaged) {
			t.Errorf("cut at %d: %v", at, err)
		}
	}
}
