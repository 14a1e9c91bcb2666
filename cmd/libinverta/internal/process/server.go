package process

import (
	"fmt"
	"net"
	"net/url"
	"os"
	"regexp"
	"strings"
)

// Protocol is the scheme of the URLs that serve one kind of call.
type Protocol string

// The protocols of embedded SQL and of direct calls.
const (
	Postgres Protocol = "postgres"
	ADATCP   Protocol = "adatcp"
)

// Server returns the server that INVERTA_SERVER names for a protocol, with the
// protocol as its scheme. It returns nil if the variable is not set.
//
// The variable is a host:port, which serves either protocol, or a list of URLs
// with commas between. A list without the protocol is an error: half of a
// program's calls must not go to a local store by oversight.
func Server(protocol Protocol) (*url.URL, error) {
	server, err := parseServer(os.Getenv("INVERTA_SERVER"), protocol)
	if err != nil {
		return nil, fmt.Errorf("INVERTA_SERVER %w", err)
	}
	return server, nil
}

// parseServer's errors do not repeat the setting, which may have a password.
func parseServer(setting string, protocol Protocol) (*url.URL, error) {
	setting = strings.TrimSpace(setting)
	if setting == "" {
		return nil, nil
	}
	if !strings.Contains(setting, "://") {
		if _, _, err := net.SplitHostPort(setting); err != nil {
			return nil, fmt.Errorf("is neither a host:port nor a list of %s:// and %s:// URLs", Postgres, ADATCP)
		}
		setting = string(protocol) + "://" + setting
	}
	var found *url.URL
	for i, text := range splitURLs(setting) {
		server, err := url.Parse(strings.TrimSpace(text))
		if err != nil {
			return nil, fmt.Errorf("has no valid URL as its entry %d", i+1)
		}
		if server.Scheme == "postgresql" {
			server.Scheme = string(Postgres)
		}
		switch scheme := Protocol(server.Scheme); {
		case scheme != Postgres && scheme != ADATCP:
			return nil, fmt.Errorf("has the scheme %q in its entry %d; use %s:// or %s://", scheme, i+1, Postgres, ADATCP)
		case scheme == protocol && found != nil:
			return nil, fmt.Errorf("has more than one %s:// URL", protocol)
		case scheme == protocol:
			found = server
		}
	}
	if found == nil {
		return nil, fmt.Errorf("has no %s:// URL, which this call needs", protocol)
	}
	return found, nil
}

var nextURL = regexp.MustCompile(`,\s*[A-Za-z]+://`)

// splitURLs cuts only at the commas before a scheme, since a URL may have others.
func splitURLs(list string) []string {
	var urls []string
	start := 0
	for _, match := range nextURL.FindAllStringIndex(list, -1) {
		urls = append(urls, list[start:match[0]])
		start = match[0] + 1
	}
	return append(urls, list[start:])
}
