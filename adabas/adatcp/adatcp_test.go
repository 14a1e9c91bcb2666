package adatcp_test

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/binary"
	"io"
	"net"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/adabas/adatcp"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/internal/nucleus/nucleustest"
	"github.com/invertadb/inverta/internal/tlstest"
)

// The bytes here are laid out from the protocol's description, without the server's constants.

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func serve(t testing.TB, listener net.Listener, options adatcp.Options) {
	store := (*adabas.Store)(nucleustest.Open(t))
	_, err := store.Define(t.Context(), adabas.Definition{Number: 11, Table: fdt.MustParse("1,AA,4,A,DE,UQ\n1,AB,2,F")})
	check(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- adatcp.Serve(ctx, listener, store, options) }()
	t.Cleanup(func() {
		cancel()
		check(t, <-ended)
	})
}

func start(t testing.TB, options adatcp.Options) (address string) {
	listener := tlstest.Public(t).Listener
	serve(t, listener, options)
	return listener.Addr().String()
}

func frame(kind uint32, payload []byte) []byte {
	header := append([]byte("ADATCP01"), make([]byte, 32)...)
	binary.BigEndian.PutUint32(header[8:], uint32(40+len(payload)))
	binary.BigEndian.PutUint32(header[12:], kind)
	return append(header, payload...)
}

func hello(order binary.ByteOrder) []byte {
	payload := make([]byte, 72)
	if payload[64], payload[65] = 2, 1; order == binary.BigEndian {
		payload[64] = 1
	}
	return frame(1, payload)
}

type buffer struct {
	kind byte
	size int
	data string
}

func request(order binary.ByteOrder, command string, file, isn int, buffers ...buffer) []byte {
	payload := append([]byte("DATA0001"), make([]byte, 16+192)...)
	order.PutUint32(payload[16:], uint32(len(buffers)))
	control := payload[24:]
	copy(control[6:], command)
	order.PutUint32(control[20:], uint32(file))
	order.PutUint64(control[24:], uint64(isn))
	copy(control[48:], command[2:])
	for _, b := range buffers {
		description := make([]byte, 48)
		description[4] = b.kind
		order.PutUint64(description[16:], uint64(max(b.size, len(b.data))))
		order.PutUint64(description[24:], uint64(len(b.data)))
		payload = append(payload, description...)
	}
	for _, b := range buffers {
		payload = append(payload, b.data...)
	}
	return frame(7, payload)
}

type client struct {
	testing.TB
	net.Conn
	order binary.ByteOrder
}

func dial(t testing.TB, address string) *net.TCPConn {
	conn, err := net.Dial("tcp", address)
	check(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	check(t, conn.SetDeadline(time.Now().Add(30*time.Second)))
	return conn.(*net.TCPConn)
}

func connect(t testing.TB, conn net.Conn, order binary.ByteOrder) client {
	c := client{t, conn, order}
	c.exchange(hello(order), 2)
	return c
}

func (c client) exchange(data []byte, want uint32) []byte {
	c.Helper()
	_, err := c.Write(data)
	check(c, err)
	header := make([]byte, 40)
	_, err = io.ReadFull(c, header)
	check(c, err)
	payload := make([]byte, binary.BigEndian.Uint32(header[8:])-40)
	_, err = io.ReadFull(c, payload)
	if check(c, err); binary.BigEndian.Uint32(header[12:]) != want {
		c.Fatalf("the reply has kind %d, want %d", header[15], want)
	}
	return payload
}

// call runs a command, followed by its options, and checks the response and the bytes returned.
func (c client) call(command string, file, isn int, response uint16, returned string, buffers ...buffer) {
	c.Helper()
	reply := c.exchange(request(c.order, command, file, isn, buffers...), 8)
	if code, data := c.order.Uint16(reply[24+10:]), reply[24+192+48*len(buffers):]; code != response || string(data) != returned {
		c.Errorf("%s gives %d and %q, want %d and %q", command, code, data, response, returned)
	}
}

var format, room = buffer{'F', 0, "AA,AB."}, buffer{'R', 100, ""}

func TestCommands(t *testing.T) {
	address := start(t, adatcp.Options{})
	little, big := connect(t, dial(t, address), binary.LittleEndian), connect(t, dial(t, address), binary.BigEndian)
	little.call("OP", 0, 0, 0, "", buffer{'R', 0, "UPD."})
	little.call("N1", 11, 0, 0, "", format, buffer{'R', 0, "K001\x01\x02"})
	little.call("N1", 11, 0, 0, "", format, buffer{'R', 0, "K002\x03\x04"})
	big.call("L1", 11, 1, 113, "", format, room)
	little.call("ET", 0, 0, 0, "")
	big.call("L1", 11, 1, 0, "K001\x02\x01", format, room)
	big.call("L1", 11, 1, 53, "", format, buffer{'R', 5, ""})
	big.call("S1", 11, 0, 0, "\x00\x00\x00\x02", buffer{'S', 0, "AA."}, buffer{'V', 0, "K002"}, buffer{'I', 8, ""})
	little.call("L1MI", 11, 2, 0, "K002\x03\x04"+"\x01\x00\x00\x00"+"\x06\x00\x00\x00\x00\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00", format, room, buffer{'M', 100, ""})
	big.call("L1", nucleus.MaxFile+1, 1, 17, "", format, room)

	// A client that vanishes is backed out.
	little.call("E1", 11, 1, 0, "")
	big.call("L4R", 11, 1, 145, "", format, room)
	check(t, little.Close())
	big.call("L4", 11, 1, 0, "K001\x02\x01", format, room)
	big.exchange(frame(4, make([]byte, 8)), 5)
}

func TestSecondConnectRequest(t *testing.T) {
	c := connect(t, dial(t, start(t, adatcp.Options{})), binary.LittleEndian)
	c.exchange(hello(binary.LittleEndian), 2)
	c.call("N1", 11, 0, 0, "", format, buffer{'R', 0, "K001\x01\x02"})
}

func TestBuffersAndOptions(t *testing.T) {
	c := connect(t, dial(t, start(t, adatcp.Options{})), binary.LittleEndian)
	key, number := buffer{'F', 0, "AA."}, buffer{'F', 0, "AB."}
	c.call("N1", 11, 0, 0, "", number, key, buffer{'R', 0, "\x01\x02"}, buffer{'R', 0, "K001"})
	c.call("L1", 11, 1, 0, "K001\x01\x02", key, room, number, room)
	c.call("L1", 11, 1, 53, "", key, room, number)
	c.call("L1   Z", 11, 1, 34, "", format, room)
	c.call("ET E", 0, 0, 0, "", buffer{'R', 0, "restart"})
	c.call("RE", 0, 0, 2, "rest", buffer{'R', 4, ""})
}

func TestRefusals(t *testing.T) {
	address := start(t, adatcp.Options{MaxFrameSize: 1000, Timeout: 500 * time.Millisecond})
	bystander := connect(t, dial(t, address), binary.LittleEndian)
	valid := request(binary.LittleEndian, "L1", 11, 1, format)
	for _, data := range [][]byte{bytes.Repeat([]byte("x"), 40), frame(7, make([]byte, 2000))[:40], frame(7, valid[40:len(valid)-1]), frame(99, nil), valid[:50]} {
		connect(t, dial(t, address), binary.LittleEndian).exchange(data, 9)
		bystander.call("L1", 11, 1, 113, "", format, room)
	}
	client{t, dial(t, address), nil}.exchange(nil, 3)
}

func TestBeyondLoopback(t *testing.T) {
	server, own := tlstest.Pair(t)
	for _, options := range []adatcp.Options{{}, {TLS: server}} {
		if err := adatcp.Serve(t.Context(), tlstest.Public(t), nil, options); err == nil {
			t.Error("it serves without client certificates")
		}
	}
	server.ClientAuth = tls.RequireAndVerifyClientCert
	listener := tlstest.Public(t)
	serve(t, listener, adatcp.Options{TLS: server})
	address := listener.Listener.Addr().String()
	connect(t, tls.Client(dial(t, address), own), binary.LittleEndian).call("L1", 11, 1, 113, "", format, room)

	stranger := tls.Client(dial(t, address), &tls.Config{RootCAs: own.RootCAs, ServerName: own.ServerName})
	_, _ = stranger.Write(hello(binary.LittleEndian))
	if n, err := stranger.Read(make([]byte, 1)); n > 0 || err == nil {
		t.Error("a client without a certificate gets a reply")
	}
}

func FuzzFrames(f *testing.F) {
	order := binary.LittleEndian
	f.Add(slices.Concat(request(order, "N1", 11, 0, format, buffer{'R', 0, "K001\x01\x02"}), request(order, "L1MI", 11, 1, format, room, buffer{'M', 40, ""})))
	f.Add(slices.Concat(request(order, "LF S", 11, 0, room), request(order, "S9", 11, 0, buffer{'I', 8, "\x01\x00\x00\x00"})))
	address := start(f, adatcp.Options{MaxFrameSize: 1 << 16})
	f.Fuzz(func(t *testing.T, data []byte) {
		conn := dial(t, address)
		connect(t, conn, order)
		_, _ = conn.Write(data)
		_ = conn.CloseWrite()
		if _, err := io.ReadAll(conn); os.IsTimeout(err) {
			t.Error("the server keeps the connection open")
		}
	})
}

func TestAClientThatVanishesWhileItWaits(t *testing.T) {
	address := start(t, adatcp.Options{})
	first, second := connect(t, dial(t, address), binary.LittleEndian), connect(t, dial(t, address), binary.LittleEndian)
	first.call("N1", 11, 0, 0, "", format, buffer{'R', 0, "K001\x01\x02"})
	first.call("N1", 11, 0, 0, "", format, buffer{'R', 0, "K002\x01\x02"})
	first.call("ET", 0, 0, 0, "")
	first.call("HI", 11, 1, 0, "")
	second.call("HI", 11, 2, 0, "")
	_, err := second.Write(request(binary.LittleEndian, "HI", 11, 1))
	check(t, err)
	check(t, second.Close())
	connect(t, dial(t, address), binary.LittleEndian).call("HI", 11, 2, 0, "")
}

func TestASlowCallKeepsItsConnection(t *testing.T) {
	address := start(t, adatcp.Options{})
	first, second := connect(t, dial(t, address), binary.LittleEndian), connect(t, dial(t, address), binary.LittleEndian)
	first.call("N1", 11, 0, 0, "", format, buffer{'R', 0, "K001\x01\x02"})
	first.call("ET  H", 0, 0, 0, "")
	time.AfterFunc(500*time.Millisecond, func() { _ = first.Close() })
	second.call("HI", 11, 1, 0, "")
	second.call("L1", 11, 1, 0, "K001\x01\x02", format, room)
}
