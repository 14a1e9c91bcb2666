package web

import (
	"crypto/subtle"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/invertadb/inverta/internal/viewer"
	"github.com/invertadb/inverta/sqlmap"
)

// denial is the error of a request that has no user.
type denial struct {
	message string // empty if nothing was tried
	wait    time.Duration
}

func (d denial) Error() string { return d.message }

// identify returns who a request claims to be, if that is proven. The account
// has a Stamp only if it must still have that.
func (s *Server) identify(r *request) (viewer.Account, error) {
	if s.options.Token != "" {
		return viewer.Account{Name: s.options.User}, s.checkToken(r)
	}
	if user, password, given := r.BasicAuth(); given {
		return s.checkPassword(r, user, password)
	}
	if account, found := s.logins.find(r.cookie()); found {
		return account, nil
	}
	return viewer.Account{}, denial{}
}

func sameSecret(given, wanted string) bool {
	return wanted != "" && subtle.ConstantTimeCompare([]byte(given), []byte(wanted)) == 1
}

// checkToken moves a token from the address to a cookie.
func (s *Server) checkToken(r *request) error {
	given := r.params.Get("token")
	if sameSecret(given, s.options.Token) || sameSecret(given, s.options.Ticket) && s.logins.useTicket() {
		r.params.Del("token")
		r.setCookie(s.options.Token)
		if isNavigation(r.Request) {
			return redirect(r.address(r.extension, r.params))
		}
		return nil
	}
	bearer, _ := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	if sameSecret(bearer, s.options.Token) || sameSecret(r.cookie(), s.options.Token) {
		return nil
	}
	return denial{}
}

func (s *Server) checkPassword(r *request, user, password string) (account viewer.Account, err error) {
	wait := s.throttle.attempt(user, r.RemoteAddr, func() bool {
		account, err = s.authenticate(user, password)
		return !isLoginFailure(err)
	})
	switch {
	case wait > 0:
		wait = time.Duration(math.Ceil(wait.Seconds())) * time.Second
		r.note("tried", user)
		return account, denial{fmt.Sprintf("There were too many failed attempts. Try again in %v.", wait), wait}
	case isLoginFailure(err):
		r.note("tried", user)
		return account, denial{message: "The user is not known, or the password is wrong."}
	}
	return account, err
}

func (s *Server) authenticate(user, password string) (viewer.Account, error) {
	if !s.options.Trust || user == "" {
		return s.store.Authenticate(user, password)
	}
	visit, err := s.store.Visit(user)
	if err != nil {
		return viewer.Account{}, err
	}
	defer visit.Close()
	return visit.Account, nil
}

func isLoginFailure(err error) bool {
	const invalidAuthorization = "28" // a class of SQLSTATE
	failure, is := errors.AsType[*sqlmap.Error](err)
	return is && strings.HasPrefix(failure.SQLState(), invalidAuthorization)
}

func (s *Server) logIn(r *request) error {
	if s.options.Token != "" {
		return denial{}
	}
	account, err := s.checkPassword(r, r.PostFormValue("user"), r.PostFormValue("password"))
	if err != nil {
		return err
	}
	r.user = account.Name
	s.logins.end(r.cookie())
	r.setCookie(s.logins.start(account))
	return redirect(localPath(r.PostFormValue("next")))
}

func (s *Server) logOut(r *request) error {
	if account, found := s.logins.find(r.cookie()); found {
		r.user = account.Name
	}
	s.logins.end(r.cookie())
	r.setCookie("")
	return redirect("/")
}

// localPath returns an address if it leads to this server, and else the first page.
func localPath(address string) string {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Host != "" || !strings.HasPrefix(address, "/") || strings.HasPrefix(address, "//") || strings.Contains(address, `\`) {
		return "/"
	}
	return address
}

// cookieName has the port in it, since a browser does not keep the cookies of a host's ports apart.
func (r *request) cookieName() string {
	name := "inverta" + (&url.URL{Host: r.Host}).Port()
	if r.TLS != nil {
		return "__Host-" + name
	}
	return name
}

func (r *request) cookie() string {
	c, err := r.Cookie(r.cookieName())
	if err != nil {
		return ""
	}
	return c.Value
}

// setCookie removes the cookie if secret is empty. It is Lax so that a link in a letter opens the page.
func (r *request) setCookie(secret string) {
	c := &http.Cookie{Name: r.cookieName(), Value: secret, Path: "/", HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteLaxMode}
	if secret == "" {
		c.MaxAge = -1
	}
	http.SetCookie(r.out, c)
}

// loginForm is the page for someone who is not let in.
type loginForm struct {
	Message, User, Next       string
	NeedsToken, NeedsPassword bool
}

func (r *request) deny(d denial) error {
	options := &r.server.options
	r.status = http.StatusUnauthorized
	switch {
	case d.wait > 0:
		r.status = http.StatusTooManyRequests
		r.out.Header().Set("Retry-After", strconv.Itoa(int(d.wait.Seconds())))
	case options.Token != "":
		r.out.Header().Set("WWW-Authenticate", `Bearer realm="Inverta"`)
	case r.Header.Get("Sec-Fetch-Mode") == "": // a browser would put its own dialog over the form
		r.out.Header().Set("WWW-Authenticate", `Basic realm="Inverta", charset="UTF-8"`)
	}
	if r.extension != "" {
		if d.message == "" {
			d.message = map[bool]string{true: "The token is missing or wrong.", false: "A user and a password are needed."}[options.Token != ""]
		}
		return writeJSON(r, problemPage{Error: problem{Message: d.message}})
	}
	form := loginForm{Message: d.message, Next: r.address("", r.params), NeedsToken: options.Token != "", NeedsPassword: !options.Trust}
	if r.URL.Path == "/login" {
		form.User, form.Next = r.PostFormValue("user"), localPath(r.PostFormValue("next"))
	}
	return writePage(r, "login", "Log in", form)
}
