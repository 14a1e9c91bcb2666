package expr

import (
	"context"
	"strings"
	"testing"

	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func TestTextsAreMetered(t *testing.T) {
	large := types.NewText(strings.Repeat("x", betweenLooks))
	ctx, cancel := context.WithCancel(t.Context())
	env := NewEnv(ctx, Session{}, nil)
	if err := env.meterCall(nil, large); err != nil {
		t.Fatalf("a text within the limit gives %v", err)
	}
	env.meter.ceiling = betweenLooks / 2
	if err := env.meterCall(nil, large); !sqlerr.Is(err, sqlerr.OutOfMemory) {
		t.Errorf("a text past the limit gives %v", err)
	}
	cancel()
	if err := env.meterCall([]types.Value{large}, types.Null); !sqlerr.Is(err, sqlerr.QueryCanceled) {
		t.Errorf("a cancelled run gives %v", err)
	}
}
