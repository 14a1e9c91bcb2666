package web

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestPanicIsAnsweredAndLogged(t *testing.T) {
	s := newOpenSite(t)
	answer := httptest.NewRecorder()
	s.pages.logged(func(*request) error { panic("a fault") })(answer, httptest.NewRequest(http.MethodGet, "/", nil))
	if answer.Code != http.StatusInternalServerError || !strings.Contains(s.logged(), "status=500") {
		t.Errorf("the status is %d, and the log has %s", answer.Code, s.logged())
	}
}
