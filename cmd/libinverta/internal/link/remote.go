package link

import (
	"bufio"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"net"
	"net/url"
	"os"
	"time"

	"github.com/invertadb/inverta/internal/adawire"
)

// greetingTime limits the time to connect.
const greetingTime = 30 * time.Second

// remote is a session on a server, which lasts as long as its connection.
type remote struct {
	server string
	socket net.Conn
	input  *bufio.Reader
	id     [16]byte
}

func dial(ctx context.Context, server *url.URL) (channel, error) {
	config, err := tlsConfig(server)
	if err != nil {
		return nil, fmt.Errorf("INVERTA_SERVER: %w", err)
	}
	ctx, cancel := context.WithTimeout(ctx, greetingTime)
	defer cancel()
	socket, err := new(net.Dialer).DialContext(ctx, "tcp", server.Host)
	if err != nil {
		return nil, err
	}
	if config != nil {
		socket = tls.Client(socket, config)
	}
	r := &remote{server: server.Host, socket: socket, input: bufio.NewReader(socket)}
	welcome, err := r.exchange(ctx, adawire.ConnectRequest, adawire.Hello(binary.NativeEndian), adawire.ConnectReply)
	if err != nil {
		r.close()
		return nil, fmt.Errorf("no session on the ADATCP server %s: %w", r.server, err)
	}
	r.id = welcome.Session
	return r, nil
}

// tlsConfig reads the options of a URL, which are named as PostgreSQL's. Without any it returns nil.
func tlsConfig(server *url.URL) (*tls.Config, error) {
	options := server.Query()
	if len(options) == 0 {
		return nil, nil
	}
	for name := range options {
		if name != "sslcert" && name != "sslkey" && name != "sslrootcert" {
			return nil, fmt.Errorf("an adatcp:// URL has the options sslcert, sslkey and sslrootcert, but no %s", name)
		}
	}
	own, err := tls.LoadX509KeyPair(options.Get("sslcert"), options.Get("sslkey"))
	if err != nil {
		return nil, fmt.Errorf("sslcert and sslkey: %w", err)
	}
	config := &tls.Config{ServerName: server.Hostname(), Certificates: []tls.Certificate{own}, MinVersion: tls.VersionTLS12}
	if path := options.Get("sslrootcert"); path != "" {
		authorities, err := os.ReadFile(path)
		if err != nil {
			return nil, fmt.Errorf("sslrootcert: %w", err)
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(authorities) {
			return nil, fmt.Errorf("sslrootcert: %s has no certificate", path)
		}
	}
	return config, nil
}

func (r *remote) exchange(ctx context.Context, kind adawire.Kind, payload []byte, want adawire.Kind) (adawire.Frame, error) {
	defer context.AfterFunc(ctx, r.close)() // which ends the read
	var reply adawire.Frame
	_, err := r.socket.Write(adawire.Frame{Kind: kind, Session: r.id, Payload: payload}.Bytes())
	if err == nil {
		reply, err = adawire.ReadFrame(r.input, math.MaxInt32)
	}
	switch {
	case err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded):
		return reply, errors.New("it did not answer in time")
	case err == nil && reply.Kind != want:
		return reply, errors.New("it ended the connection, and its log says why")
	}
	return reply, err
}

func (r *remote) call(ctx context.Context, c *adawire.Call) error {
	reply, err := r.exchange(ctx, adawire.DataRequest, c.Request(), adawire.DataReply)
	if err == nil {
		err = c.ReadReply(reply.Payload)
	}
	if err != nil {
		return fmt.Errorf("the session on the ADATCP server %s is lost: %w", r.server, err)
	}
	return nil
}

// close makes the server back out what is open.
func (r *remote) close() { _ = r.socket.Close() } // nothing is left to send
