// Package tlstest gives the tests of servers a certificate, and a loopback
// listener that passes for a public one.
package tlstest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"net"
	"testing"
	"time"
)

// Pair returns settings for a server and a client that trust each other. The
// server asks for no certificate until its ClientAuth is set.
func Pair(t testing.TB) (server, client *tls.Config) {
	t.Helper()
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(t)
	template := &x509.Certificate{DNSNames: []string{"localhost"}, NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour)}
	template.IPAddresses = []net.IP{net.IPv4(127, 0, 0, 1)}
	der := must(x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key))(t)
	trusted := x509.NewCertPool()
	trusted.AddCert(must(x509.ParseCertificate(der))(t))
	own := []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: key}}
	return &tls.Config{Certificates: own, ClientCAs: trusted}, &tls.Config{Certificates: own, RootCAs: trusted, ServerName: "localhost"}
}

// Listener listens on loopback, and gives another address as its own.
type Listener struct{ net.Listener }

// Public returns a listener that ends with the test.
func Public(t testing.TB) Listener {
	t.Helper()
	listener := must(net.Listen("tcp", "127.0.0.1:0"))(t)
	t.Cleanup(func() { _ = listener.Close() })
	return Listener{listener}
}

// Addr returns the unspecified address, as a listener on all interfaces does.
func (Listener) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv4zero} }

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}
