package syntax

import "strings"

// transactionParser parses the statements about transactions and locks.
type transactionParser struct {
	*reader
	arguments *argumentParser
	changes   *changeParser
	names     *nameParser
}

// refusePrecompiler fails at a statement that only a precompiler knows.
func (p *transactionParser) refusePrecompiler(at At) {
	what := strings.ToUpper(p.tok.text)
	if p.at("declare") {
		what = "a DECLARE SECTION"
	}
	p.unsupported(at, what+" outside a precompiler", "it belongs in a program with embedded SQL")
}

func (p *transactionParser) begin(at At) Statement {
	start := p.advance().is("start")
	if start {
		p.expect("transaction")
	} else if p.at("declare") {
		p.refusePrecompiler(at)
	} else {
		p.acceptAny("work", "transaction")
	}
	return &Begin{statement{at}, p.transactionModes(), start}
}

// transactionModes parses characteristics, with or without commas between them.
func (p *transactionParser) transactionModes() (modes TransactionModes) {
	for {
		switch {
		case p.accept("isolation"):
			p.expect("level")
			modes.Isolation = p.isolation()
		case p.accept("read"):
			modes.ReadOnly = p.expectAny("only", "write") == "only"
			modes.ReadWrite = !modes.ReadOnly
		case p.grammar.Additions && p.accept("cursor", "stability"):
			modes.Isolation, modes.Reading = ReadCommitted, CursorStability
		case p.grammar.Additions && p.accept("transient", "read"):
			modes.Isolation, modes.Reading = ReadCommitted, TransientRead
		case !p.accept("deferrable") && !p.accept("not", "deferrable"):
			return modes
		}
		p.accept(",")
	}
}

// singleMode parses an isolation or an access mode.
func (p *transactionParser) singleMode() (modes TransactionModes, found bool) {
	switch {
	case p.accept("cursor", "stability"):
		return TransactionModes{Isolation: ReadCommitted, Reading: CursorStability}, true
	case p.accept("transient", "read"):
		return TransactionModes{Isolation: ReadCommitted, Reading: TransientRead}, true
	case p.accept("read", "only"):
		return TransactionModes{ReadOnly: true}, true
	}
	return TransactionModes{ReadWrite: true}, p.accept("read", "write")
}

func (p *transactionParser) isolation() Isolation {
	switch p.expectAny("read", "repeatable", "serializable") {
	case "serializable":
		return Serializable
	case "repeatable":
		p.expect("read")
		return RepeatableRead
	}
	if p.expectAny("committed", "uncommitted") == "committed" {
		return ReadCommitted
	}
	return ReadUncommitted
}

// isolationNumber parses a level, and returns the one of ours that is at least as strong.
func (p *transactionParser) isolationNumber() Isolation {
	at := p.here()
	switch p.integer("the isolation level", 0, 30) {
	case 0, 1, 10, 15:
		return ReadCommitted
	case 2, 3, 20, 30:
		return Serializable
	}
	p.fail(at, "the isolation levels are 0, 1, 2, 3, 10, 15, 20 and 30")
	return 0
}

// transactionEnd parses COMMIT or ROLLBACK up to a savepoint, and reports
// whether cursors are kept.
func (p *transactionParser) transactionEnd(at At) (keepingAll bool) {
	verb := p.advance().text
	if p.at("declare") {
		p.refusePrecompiler(at)
	}
	if p.acceptAny("work", "transaction") != "work" {
		p.nonstandard(at, strings.ToUpper(verb)+" without WORK")
	}
	if start := p.here(); p.accept("keeping") {
		p.expect("all")
		p.nonstandard(start, "KEEPING ALL")
		return true
	}
	return false
}

// chain parses an optional AND [NO] CHAIN.
func (p *transactionParser) chain() bool {
	if !p.accept("and") {
		return false
	}
	chained := !p.accept("no")
	p.expect("chain")
	return chained
}

func (p *transactionParser) commit(at At) Statement {
	if p.grammar.Tasks && p.at("commit", "task") {
		return p.taskStatement(at)
	}
	s := &Commit{statement{at}, p.transactionEnd(at), p.chain()}
	if p.grammar.Additions && p.accept("continue") {
		s.KeepingAll = true
		return s
	}
	return p.afterEnd(s)
}

func (p *transactionParser) rollback(at At) Statement {
	if p.grammar.Tasks && p.at("rollback", "task") {
		return p.taskStatement(at)
	}
	s := &Rollback{statement: statement{at}, KeepingAll: p.transactionEnd(at), Chain: p.chain()}
	if !s.Chain && p.accept("to") {
		s.Savepoint = p.savepointName()
	}
	return p.afterEnd(s)
}

// afterEnd parses what can follow a COMMIT or ROLLBACK: KEEP with the locks to
// take again, or RELEASE, which ends the session too.
func (p *transactionParser) afterEnd(s Statement) Statement {
	switch at := p.here(); {
	case !p.grammar.Additions:
	case p.accept("keep"):
		return sequence(At(s.Pos()), s, p.locking(p.here(), true))
	case p.accept("release"):
		return sequence(At(s.Pos()), s, &SessionControl{statement{at}, "release"})
	}
	return s
}

// taskStatement parses COMMIT, ROLLBACK or FINISH TASK.
func (p *transactionParser) taskStatement(at At) Statement {
	verb := p.advance().text
	p.expect("task")
	var end Statement
	switch verb {
	case "commit":
		return &Commit{statement: statement{at}, KeepingAll: !p.accept("all")}
	case "rollback":
		end = &Rollback{statement: statement{at}}
		if p.accept("continue") {
			return end
		}
	default:
		end = &Commit{statement: statement{at}}
	}
	return sequence(at, end, &SessionControl{statement{at}, "release"})
}

func (p *transactionParser) savepointName() Ident {
	if p.at("savepoint") && p.isName(p.peek()) {
		p.advance()
	}
	return p.names.ident()
}

func (p *transactionParser) savepoint(at At) Statement {
	p.advance()
	return &Savepoint{statement{at}, p.names.ident()}
}

func (p *transactionParser) release(at At) Statement {
	p.advance()
	if p.grammar.Tasks && p.atEnd() {
		return &SessionControl{statement{at}, "release"}
	}
	return &Release{statement{at}, p.savepointName()}
}

func (p *transactionParser) subtransaction(at At) Statement {
	p.advance()
	name := Ident{at, "(subtransaction)"}
	switch p.expectAny("begin", "end", "rollback") {
	case "begin":
		return &Savepoint{statement{at}, name}
	case "end":
		return &Release{statement{at}, name}
	}
	return sequence(at, &Rollback{statement: statement{at}, Savepoint: name}, &Release{statement{at}, name})
}

func (p *transactionParser) locking(at At, kept bool) Statement {
	unlock := p.expectAny("lock", "unlock") == "unlock"
	noWait := !p.accept("(", "wait", ")") && p.accept("(", "nowait", ")")
	p.objectIf(kept && noWait, at, "NOWAIT after KEEP")
	var all []Statement
	for len(all) == 0 || p.at("table") || p.at("row") {
		s := &Locking{statement: statement{at}, NoWait: noWait, Unlock: unlock, Kept: kept}
		if !unlock {
			s.Action = "exclusive"
		}
		if !unlock && (p.accept("table") || !p.at("row")) {
			s.Tables = list(p.reader, p.lockedTable)
		}
		for s.Tables == nil && s.Rows == nil || p.at("row") {
			p.expect("row")
			row := selectFrom(p.names.name(), new(Seqno))
			row.Ordered = &Ordered{At: row.At, Direction: "direct", Key: p.changes.key()}
			if row.Ordered.Key == nil {
				p.expect("current", "of")
				row.Ordered.Cursor = p.arguments.specifier()
			}
			s.Rows = append(s.Rows, row)
		}
		if s.Tables == nil && p.accept("optimistic") {
			s.Action = "optimistic"
		} else if p.accept("in") {
			p.lockMode(s)
		}
		s.NoWait = s.NoWait || p.accept("nowait")
		all = append(all, s)
	}
	return sequence(at, all...)
}

// lockedTable parses a name with what PostgreSQL has to say about inheritance, which no table has.
func (p *transactionParser) lockedTable() Name {
	if p.at("only") && p.isName(p.peek()) && !p.peek().is("nowait") {
		p.advance()
	}
	name := p.names.name()
	p.accept("*")
	return name
}

// lockMode parses what follows IN.
func (p *transactionParser) lockMode(s *Locking) {
	switch {
	case s.Tables != nil && p.accept("access", "share"):
		s.Intent = "read"
	case s.Tables != nil && (p.accept("row", "share") || p.accept("row", "exclusive") || p.accept("share", "update", "exclusive")):
		s.Intent = "write"
	case !p.accept("share", "row", "exclusive"):
		p.accept("access")
		s.Action = p.expectAny("share", "exclusive")
	}
	p.expect("mode")
}
