package session

import (
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/pgcatalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// settingFunction returns current_setting or set_config.
func (l library) settingFunction(name string) []*expr.Function {
	f := &expr.Function{Name: name, Result: types.TextType, Volatility: expr.Volatile}
	if name == "set_config" {
		f.Params, f.TakesNulls, f.Apply = []types.Type{types.TextType, types.TextType, types.BooleanType}, true, l.setConfig
	} else {
		f.Params, f.Optional, f.Apply = []types.Type{types.TextType, types.BooleanType}, 1, l.currentSetting
	}
	return []*expr.Function{f}
}

func (l library) currentSetting(_ *expr.Env, args []types.Value) (types.Value, error) {
	value, err := l.session.Setting(args[0].Text())
	if mayBeMissing := len(args) > 1 && args[1].Bool(); err != nil && mayBeMissing {
		return types.Null, nil
	}
	return types.NewText(value), err
}

// setConfig is SET, or RESET for NULL. Unlike SET it takes an empty search_path at its word.
func (l library) setConfig(env *expr.Env, args []types.Value) (types.Value, error) {
	name, definition, err := findSetting(args[0].Text())
	if err != nil {
		return types.Null, err
	}
	x := newExecution(env.Context, l.session, &Statement{})
	c, options, value, local := x.conn, &l.session.options, args[1], args[2].Bool()
	changesTransaction := definition.ofTransaction || name == "sqlmode" || name == "default_transaction_isolation"
	if changesTransaction {
		return types.Null, sqlerr.New(sqlerr.FeatureNotSupported, "%s cannot change while a statement runs", name).WithHint("use SET")
	}
	change := func(s *settings) error {
		switch {
		case value.IsNull():
			return s.reset(name, options, c.user)
		case name == "search_path" && strings.Trim(value.Text(), `" `) == "":
			s.searchPath = []string{pgcatalog.Schema}
			return nil
		}
		return s.change(name, value.Text(), options, c.user)
	}
	if local && c.autocommits() { // its transaction ends with the statement
		tried := c.settings
		return value, change(&tried)
	}
	if err := changeSettings(x, local, change); err != nil {
		return types.Null, err
	}
	return l.currentSetting(env, args[:1])
}
