package sealed

import "crypto/cipher"

// FrameOverhead is how much longer a frame is than its contents.
const FrameOverhead = nonceSize + tagSize

// Frames seals and opens the frames of one file. It is safe for concurrent use.
//
//	frame = nonce(12) ciphertext tag(16)
//
// Each nonce is random, so a file may be cut back and appended to again, by any
// process. One file must not have more than 2^32 frames sealed for it.
//
// A frame does not know its place. To notice one that is lost or moved, put its
// number or offset into the associated data.
type Frames struct{ aead cipher.AEAD }

// NewFrames starts a file. The caller stores the header, of HeaderSize bytes.
func NewFrames(userKey []byte, purpose Purpose) (frames *Frames, header []byte, err error) {
	header, block, err := newHeader(userKey, purpose)
	if err != nil {
		return nil, nil, err
	}
	frames, err = framesOf(block)
	return frames, header, err
}

// OpenFrames takes up the file that has this header, to read it or to append to
// it. It fails with ErrNoKey, ErrWrongKey or ErrDamaged.
func OpenFrames(userKey []byte, purpose Purpose, header []byte) (*Frames, error) {
	block, err := openHeader(userKey, purpose, header)
	if err != nil {
		return nil, err
	}
	return framesOf(block)
}

func framesOf(block cipher.Block) (*Frames, error) {
	aead, err := cipher.NewGCMWithRandomNonce(block)
	if err != nil {
		return nil, err
	}
	return &Frames{aead: aead}, nil
}

// Seal appends the frame of contents to dst, which must not overlap the other
// arguments. The associated data is authenticated, but not stored.
func (f *Frames) Seal(dst, contents, associated []byte) []byte {
	return f.aead.Seal(dst, nil, contents, associated)
}

// Open appends the contents of a frame to dst, which must not overlap the other
// arguments. It returns ErrDamaged if the frame or the associated data differ
// from what was sealed.
func (f *Frames) Open(dst, frame, associated []byte) ([]byte, error) {
	contents, err := f.aead.Open(dst, nil, frame, associated)
	if err != nil {
		return nil, ErrDamaged
	}
	return contents, nil
}
