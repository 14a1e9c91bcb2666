package pgwire

import (
	"crypto/rand"
	"crypto/tls"
	"errors"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// maxLoginMessage limits the messages of a client that is not yet known.
const maxLoginMessage = 10_000

// startUp gives the backend a session, unless the client only came to cancel.
func (b *backend) startUp() error {
	late := time.AfterFunc(b.server.options.Timeout, func() { b.interrupt(true) })
	defer late.Stop()
	b.wire.SetMaxBodyLen(maxLoginMessage)
	secure := false
	for range 3 { // it may ask for GSS and for TLS first
		message, err := b.wire.ReceiveStartupMessage()
		if err != nil {
			return err
		}
		switch m := message.(type) {
		case *pgproto3.CancelRequest:
			b.server.cancel(m.ProcessID, m.SecretKey)
			return nil
		case *pgproto3.StartupMessage:
			if !secure && !b.local {
				return sqlerr.New(sqlerr.InvalidAuthorization, "this server needs TLS").WithHint("connect with sslmode=require")
			}
			return b.logIn(m)
		case *pgproto3.SSLRequest:
			if b.server.options.TLS != nil && !secure {
				secure, err = true, b.startTLS()
				break
			}
			_, err = b.socket.Write([]byte{'N'})
		default:
			_, err = b.socket.Write([]byte{'N'})
		}
		if err != nil {
			return err
		}
	}
	return errors.New("the client sends no startup message")
}

// startTLS drops what was read ahead, so that nothing sent in the clear counts as secured.
func (b *backend) startTLS() error {
	if _, err := b.socket.Write([]byte{'S'}); err != nil {
		return err
	}
	b.socket.stream = tls.Server(b.socket.Conn, b.server.options.TLS)
	b.socket.ahead.Reset()
	return nil
}

func (b *backend) logIn(m *pgproto3.StartupMessage) error {
	session.AwaitLeavers(b.server.store)
	settings, extensions := b.settingsOf(m.Parameters)
	if m.ProtocolVersion != pgproto3.ProtocolVersion30 || extensions != nil {
		b.wire.Send(&pgproto3.NegotiateProtocolVersion{NewestMinorProtocol: 0, UnrecognizedOptions: extensions})
	}
	cat, err := session.Catalog(b.server.store)
	if err != nil {
		return err
	}
	user, _ := session.FindUser(cat, m.Parameters["user"])
	if user == "" {
		return sqlerr.New(sqlerr.InvalidAuthorization, "the startup message names no user")
	}
	if !b.server.options.Trust {
		if err := b.authenticate(user, cat.User(user)); err != nil {
			return err
		}
	}
	remote := &session.Remote{
		Address: b.socket.RemoteAddr().String(), ServerAddress: b.socket.LocalAddr().String(),
		Trusted: b.server.options.Trust, Interrupt: b.interrupt,
	}
	if b.session, err = session.New(b.server.store, session.Options{User: user, Settings: settings, Ceilings: b.server.ceilings, Remote: remote}); err != nil {
		return err
	}
	b.id, b.secret = uint32(b.session.ID()), make([]byte, 4)
	if _, err := rand.Read(b.secret); err != nil {
		return err
	}
	if !b.server.register(b) {
		return b.server.full()
	}
	b.log = b.log.With("user", user, "session", b.id)
	b.wire.SetMaxBodyLen(b.server.options.MaxMessageSize)
	b.wire.Send(&pgproto3.AuthenticationOk{})
	b.reportSettings()
	b.wire.Send(&pgproto3.BackendKeyData{ProcessID: b.id, SecretKey: b.secret})
	return nil
}

// settingsOf returns the settings among the parameters of a startup message,
// and the protocol extensions that it asks for. Any database name means the store.
func (b *backend) settingsOf(parameters map[string]string) (settings map[string]string, extensions []string) {
	settings = make(map[string]string)
	for option := range strings.FieldsSeq(strings.ReplaceAll(parameters["options"], `\ `, "\x00")) {
		if name, value, found := strings.Cut(strings.TrimPrefix(strings.TrimPrefix(option, "--"), "-c"), "="); found {
			settings[strings.ToLower(name)] = strings.ReplaceAll(value, "\x00", " ")
		}
	}
	for name, value := range parameters {
		if strings.HasPrefix(name, "_pq_.") {
			extensions = append(extensions, name)
		} else if name != "user" && name != "database" && name != "options" {
			settings[strings.ToLower(name)] = value
		}
	}
	if settings["sqlmode"] == "" && settings["mode"] == "" && b.server.options.Mode != "" {
		settings["sqlmode"] = b.server.options.Mode
	}
	// PostgreSQL's clients count on an error ending the transaction. Programs for
	// the modes that keep one open count on the opposite.
	mode, err := dialect.Lookup(settings["sqlmode"] + settings["mode"])
	if settings["abort_on_error"] == "" && (err != nil || !mode.ImplicitTransactions) {
		settings["abort_on_error"] = "on"
	}
	return settings, extensions
}
