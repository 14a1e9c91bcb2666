package adatcp

import (
	"errors"
	"io"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/adawire"
)

// receive waits for a frame to start, for good if patience is 0.
func (c *connection) receive(patience time.Duration, limit int) (adawire.Frame, error) {
	var deadline time.Time
	if patience > 0 {
		deadline = time.Now().Add(patience)
	}
	if err := c.socket.SetDeadline(deadline); err != nil {
		return adawire.Frame{}, err
	}
	if _, err := c.input.Peek(1); err != nil {
		return adawire.Frame{}, err
	}
	if err := c.socket.SetDeadline(time.Now().Add(c.Timeout)); err != nil {
		return adawire.Frame{}, err
	}
	return adawire.ReadFrame(c.input, limit)
}

// send writes a frame in one piece, as clients expect.
func (c *connection) send(kind adawire.Kind, code adabas.Response, payload []byte) error {
	if err := c.socket.SetDeadline(time.Now().Add(c.Timeout)); err != nil {
		return err
	}
	_, err := c.socket.Write(adawire.Frame{Kind: kind, Session: c.id, Code: code, Payload: payload}.Bytes())
	return err
}

// refuse tells a client that is still there why the connection ends, and returns the reason.
func (c *connection) refuse(kind adawire.Kind, reason error) error {
	if !errors.Is(reason, io.EOF) {
		_ = c.send(kind, adabas.ErrUnavailable, nil) // the reason says more
	}
	return reason
}
