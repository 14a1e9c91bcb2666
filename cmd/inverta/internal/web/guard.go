package web

import (
	"crypto/tls"
	"crypto/x509"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// contentPolicy lets a page use the server's own script and style sheet, and nothing else.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"form-action 'self'; base-uri 'none'; frame-ancestors 'none'"

func setSafetyHeaders(h http.Header) {
	h.Set("Content-Security-Policy", contentPolicy)
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("X-Frame-Options", "DENY")
	h.Set("Referrer-Policy", "same-origin")
	h.Set("Cross-Origin-Opener-Policy", "same-origin")
	h.Set("Cross-Origin-Resource-Policy", "same-origin")
	h.Set("Cache-Control", "no-store")
}

// checkSource says why a request is refused that another site may have caused, if it is.
// Such a site can link to a page, and no more.
func (s *Server) checkSource(r *http.Request) string {
	if !s.answersTo((&url.URL{Host: r.Host}).Hostname()) {
		return "The server does not answer to this host name."
	}
	if origin := r.Header.Get("Origin"); origin != "" {
		from, err := url.Parse(origin)
		if err != nil || !strings.EqualFold(from.Host, r.Host) || r.TLS != nil && from.Scheme != "https" {
			return "The request comes from another site."
		}
	}
	site := r.Header.Get("Sec-Fetch-Site")
	isLink := r.Method == http.MethodGet && isNavigation(r)
	if (site == "cross-site" || site == "same-site") && !isLink {
		return "The request comes from another site."
	}
	return ""
}

// isNavigation reports whether a browser asks for a page to show.
func isNavigation(r *http.Request) bool { return r.Header.Get("Sec-Fetch-Mode") == "navigate" }

// answersTo keeps out a site whose owner has pointed its name at this server.
func (s *Server) answersTo(host string) bool {
	if strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback() {
		return true
	}
	if slices.ContainsFunc(s.options.Hosts, func(name string) bool { return strings.EqualFold(name, host) }) {
		return true
	}
	return s.options.TLS != nil && slices.ContainsFunc(s.options.TLS.Certificates, func(c tls.Certificate) bool {
		if c.Leaf != nil {
			return c.Leaf.VerifyHostname(host) == nil
		}
		leaf, err := x509.ParseCertificate(c.Certificate[0])
		return err == nil && leaf.VerifyHostname(host) == nil
	})
}
