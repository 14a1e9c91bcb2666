package catalog

import (
	"cmp"
	"crypto/hmac"
	"crypto/rand"
	"encoding/base64"
	"slices"
	"strconv"

	"github.com/xdg-go/scram"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// User is someone who may connect. The DBA always exists.
type User struct {
	ID   ID     `json:"id"`
	Name string `json:"name"`
	// Verifier is nil for a user without a password. No system view shows it.
	Verifier *Verifier `json:"verifier,omitempty"`

	// Class is by default Resource.
	Class Class `json:"class,omitempty"`
	// Creator may alter and drop the user, as the DBA may.
	Creator string `json:"creator,omitempty"`
	// A member of a Group acts as that group, which cannot connect itself.
	Group   string `json:"group,omitempty"`
	IsGroup bool   `json:"isGroup,omitempty"`

	// Limits has those of Adabas D, by keyword. They are only shown.
	Limits map[string]int `json:"limits,omitempty"`

	// NoLogin marks a role that cannot connect.
	NoLogin bool `json:"noLogin,omitempty"`
	// NoInherit keeps the user from having the privileges of its roles without SET ROLE.
	NoInherit bool `json:"noInherit,omitempty"`
	// CreateDB lets the user create databases. CREATEROLE is the class Administrator.
	CreateDB bool         `json:"createDB,omitempty"`
	MemberOf []Membership `json:"memberOf,omitempty"`
}

// Class says what kinds of thing a user may make.
type Class string

// The classes of user. Each may do what those before it may.
const (
	Standard      Class = "STANDARD" // make views, synonyms and temporary tables
	Resource      Class = "RESOURCE" // make tables
	Administrator Class = "DBA"      // make domains, and users of the other classes
)

// HasClass reports whether a user exists, and is of a class or a higher one.
func (c *Catalog) HasClass(user string, class Class) bool {
	ranks, u := []Class{Standard, Resource, Administrator}, c.User(user)
	return user == DBA || u != nil && slices.Index(ranks, cmp.Or(u.Class, Resource)) >= slices.Index(ranks, class)
}

// Verifier is what SCRAM-SHA-256 keeps in place of a password.
type Verifier struct {
	Salt       []byte `json:"salt"`
	Iterations int    `json:"iterations"`
	StoredKey  []byte `json:"storedKey"`
	ServerKey  []byte `json:"serverKey"`
}

const (
	saltLength      = 16
	scramIterations = 4096
)

// NewVerifier returns the verifier of a password, with a fresh salt. A text
// that is a verifier already, as psql sends for \password, is taken as one.
func NewVerifier(password string) (*Verifier, error) {
	if v := parseVerifier(password); v != nil {
		return v, nil
	}
	salt := make([]byte, saltLength)
	if _, err := rand.Read(salt); err != nil {
		return nil, sqlerr.Wrap(sqlerr.InternalError, err)
	}
	return deriveVerifier(password, salt, scramIterations)
}

var verifierText = lazy.Regexp(`^SCRAM-SHA-256\$([1-9]\d{0,5}):(.+)\$(.{44}):(.{44})$`)

func parseVerifier(text string) *Verifier {
	parts := verifierText().FindStringSubmatch(text)
	if parts == nil {
		return nil
	}
	v := new(Verifier)
	v.Iterations, _ = strconv.Atoi(parts[1]) // it is digits
	for i, field := range []*[]byte{&v.Salt, &v.StoredKey, &v.ServerKey} {
		var err error
		if *field, err = base64.StdEncoding.DecodeString(parts[2+i]); err != nil {
			return nil
		}
	}
	return v
}

func deriveVerifier(password string, salt []byte, iterations int) (*Verifier, error) {
	client, err := scram.SHA256.NewClient("", password, "")
	if err != nil {
		// As PostgreSQL's clients do, take a password that SASLprep refuses as it
		// is. The error would quote the password, and goes no further.
		if client, err = scram.SHA256.NewClientUnprepped("", password, ""); err != nil {
			return nil, sqlerr.New(sqlerr.InvalidParameterValue, "the password cannot be used")
		}
	}
	keys, err := client.GetStoredCredentialsWithError(scram.KeyFactors{Salt: string(salt), Iters: iterations})
	if err != nil {
		return nil, sqlerr.Wrap(sqlerr.InternalError, err)
	}
	return &Verifier{Salt: salt, Iterations: iterations, StoredKey: keys.StoredKey, ServerKey: keys.ServerKey}, nil
}

// Authenticate returns nil if the user exists and the password is theirs. A
// user without a password must give none. The error does not tell which failed.
func (c *Catalog) Authenticate(user, password string) error {
	u := c.User(user)
	if u != nil && u.Verifier == nil && password == "" {
		return nil
	}
	// An unknown user costs the same time as a known one.
	want := &Verifier{Salt: make([]byte, saltLength), Iterations: scramIterations}
	if u != nil && u.Verifier != nil {
		want = u.Verifier
	}
	if got, err := deriveVerifier(password, want.Salt, want.Iterations); err == nil && hmac.Equal(got.StoredKey, want.StoredKey) {
		return nil
	}
	return sqlerr.New(sqlerr.InvalidPassword, "user %q is not known, or the password is wrong", user)
}
