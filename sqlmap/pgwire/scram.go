package pgwire

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"errors"

	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/xdg-go/scram"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// The mechanisms of SCRAM. The second also proves that client and server see the
// same certificate, so that nobody stands between them.
const (
	plainMechanism = "SCRAM-SHA-256"
	boundMechanism = "SCRAM-SHA-256-PLUS"
)

// channelBinding returns the digest of the certificate that the client was shown.
// It is the zero value without TLS, if the server chooses among certificates, and
// for a signature that names no hash function.
func (b *backend) channelBinding() scram.ChannelBinding {
	config := b.server.options.TLS
	_, secured := b.socket.stream.(*tls.Conn)
	if !secured || len(config.Certificates) != 1 || config.GetCertificate != nil || config.GetConfigForClient != nil {
		return scram.ChannelBinding{}
	}
	own, err := x509.ParseCertificate(config.Certificates[0].Certificate[0])
	if err != nil {
		return scram.ChannelBinding{}
	}
	// The library takes the client's view, in which the server is the peer.
	binding, err := scram.NewTLSServerEndpointBinding(&tls.ConnectionState{PeerCertificates: []*x509.Certificate{own}})
	if err != nil {
		return scram.ChannelBinding{}
	}
	return binding
}

// authenticate runs SCRAM-SHA-256. For a user who does not exist or has no
// password it runs all the same, so that the client cannot tell.
func (b *backend) authenticate(name string, user *catalog.User) error {
	const saltSize, iterations = 16, 4096
	decoy := sha256.Sum256([]byte(b.server.decoy + name))
	verifier := &catalog.Verifier{Salt: decoy[:saltSize], Iterations: iterations, StoredKey: []byte(rand.Text()), ServerKey: []byte(rand.Text())}
	if user != nil && user.Verifier != nil {
		verifier = user.Verifier
	}
	server, err := scram.SHA256.NewServer(func(string) (scram.StoredCredentials, error) {
		factors := scram.KeyFactors{Salt: string(verifier.Salt), Iters: verifier.Iterations}
		return scram.StoredCredentials{KeyFactors: factors, StoredKey: verifier.StoredKey, ServerKey: verifier.ServerKey}, nil
	})
	if err != nil {
		return err
	}
	refusal := sqlerr.New(sqlerr.InvalidPassword, "password authentication failed for user %q", name)
	binding, mechanisms := b.channelBinding(), []string{plainMechanism}
	if binding.IsSupported() {
		mechanisms = []string{boundMechanism, plainMechanism}
	}
	conversation := server.NewConversationWithChannelBinding(binding)

	message, err := b.challenge(&pgproto3.AuthenticationSASL{AuthMechanisms: mechanisms}, pgproto3.AuthTypeSASL)
	first, is := message.(*pgproto3.SASLInitialResponse)
	if err != nil {
		return err
	} else if !is || first.AuthMechanism != mechanismOf(first.Data) {
		return refusal
	}
	answer, err := conversation.Step(string(first.Data))
	if err != nil {
		return refusal
	}
	message, err = b.challenge(&pgproto3.AuthenticationSASLContinue{Data: []byte(answer)}, pgproto3.AuthTypeSASLContinue)
	proof, is := message.(*pgproto3.SASLResponse)
	if err != nil {
		return err
	} else if !is {
		return refusal
	}
	if answer, err = conversation.Step(string(proof.Data)); err != nil || !conversation.Valid() {
		return refusal
	}
	b.wire.Send(&pgproto3.AuthenticationSASLFinal{Data: []byte(answer)})
	return nil
}

// mechanismOf returns the one to which a client's first message belongs.
func mechanismOf(first []byte) string {
	if bytes.HasPrefix(first, []byte("p=")) {
		return boundMechanism
	}
	return plainMechanism
}

func (b *backend) challenge(message pgproto3.BackendMessage, kind uint32) (pgproto3.FrontendMessage, error) {
	b.wire.Send(message)
	if err := errors.Join(b.flush(), b.wire.SetAuthType(kind)); err != nil {
		return nil, err
	}
	return b.wire.Receive()
}
