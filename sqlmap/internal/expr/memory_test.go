package expr

import (
	"context"
	"strings"
	"testing"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func TestTextsAreMetered(t *testing.T) {
	large := types.NewText(strings.Repeat("x", textsBetweenLooks))
	ctx, cancel := context.WithCancel(t.Context())
	env := NewEnv(ctx, Session{}, nil)
	if err := env.meterTexts(nil, large); err != nil {
		t.Fatalf("a text within the limit gives %v", err)
	}
	env.texts.ceiling = textsBetweenLooks / 2
	if err := env.meterTexts(nil, large); !sqlerr.Is(err, sqlerr.OutOfMemory) {
		t.Errorf("a text past the limit gives %v", err)
	}
	cancel()
	if err := env.meterTexts([]types.Value{large}, types.Null); !sqlerr.Is(err, sqlerr.QueryCanceled) {
		t.Errorf("a cancelled run gives %v", err)
	}
}
