package syntax

import (
	"slices"
	"strings"
)

func (p *parser) statement() Statement {
	at := p.here()
	if p.tok.kind == tokWord || p.at("(") {
		if s := p.dataOrDefinition(at); s != nil {
			return s
		}
		if s := p.sessionStatement(at); s != nil {
			return s
		}
		if s := p.addedStatement(at); s != nil {
			return s
		}
	}
	words := statementWords
	if p.grammar.Additions {
		words += " " + addedWords
	}
	p.unexpected("a statement", slices.Sorted(strings.FieldsSeq(words))...)
	return nil
}

// The words that start a statement, for suggesting one in an error.
const (
	statementWords = `select values with table insert update delete merge explain copy create alter drop truncate grant revoke
		begin start commit end rollback abort savepoint release set reset show discard connect disconnect
		declare open fetch move close prepare execute describe deallocate backup vacuum analyze`
	addedWords = `comment rename refresh clear transfer subtrans lock unlock exists monitor next call allocate
		suspend resume display punch`
)

// dataOrDefinition returns nil if the word at hand starts no statement about data or definitions.
func (p *parser) dataOrDefinition(at At) Statement {
	switch p.tok.text {
	case "select":
		return p.results.selectStatement(at)
	case "values", "(", "with", "table", "delete", "merge":
		return p.changes.dataStatement(at)
	case "insert":
		return p.changes.insertStatement(at)
	case "update":
		if p.utilities.atUpdateStatistics() {
			return p.utilities.updateStatistics(at)
		}
		return p.changes.dataStatement(at)
	case "explain":
		return p.utilities.explain(at)
	case "copy":
		return p.utilities.copy(at)
	case "create":
		return p.creates.create(at)
	case "alter":
		return p.alters.alter(at)
	case "drop":
		return p.drops.drop(at)
	case "truncate":
		return p.drops.truncate(at)
	case "grant", "revoke":
		return p.grants.grantOrRevoke(at)
	case "backup":
		return p.utilities.backup(at)
	case "vacuum", "analyze":
		return p.utilities.maintenance(at)
	}
	return nil
}

// sessionStatement returns nil if the word at hand starts no statement about the
// session, its transaction, its cursors or its prepared statements.
func (p *parser) sessionStatement(at At) Statement {
	switch p.tok.text {
	case "begin", "start":
		return p.transactions.begin(at)
	case "commit", "end":
		return p.transactions.commit(at)
	case "rollback", "abort":
		return p.transactions.rollback(at)
	case "savepoint":
		return p.transactions.savepoint(at)
	case "release":
		return p.transactions.release(at)
	case "set":
		return p.sessions.set(at)
	case "reset":
		return p.sessions.reset(at)
	case "show":
		return p.sessions.show(at)
	case "discard":
		return p.sessions.discard(at)
	case "unlisten":
		return p.sessions.unlisten(at)
	case "listen", "notify":
		p.unsupported(at, strings.ToUpper(p.tok.text), "let the other session poll a table")
	case "connect":
		return p.sessions.connect(at)
	case "disconnect":
		return p.sessions.disconnect(at)
	case "declare":
		return p.cursors.declare(at)
	case "open":
		return p.cursors.open(at)
	case "fetch", "move":
		return p.cursors.fetch(at)
	case "close":
		return p.cursors.close(at)
	case "prepare":
		return p.dynamic.prepare(at)
	case "execute":
		return p.dynamic.execute(at)
	case "describe":
		return p.dynamic.describe(at)
	case "deallocate":
		return p.dynamic.deallocate(at)
	case "include", "whenever":
		p.transactions.refusePrecompiler(at)
	}
	return nil
}

// addedStatement returns nil if the word at hand starts none of the mode's
// statements from Adabas D and IDMS.
func (p *parser) addedStatement(at At) Statement {
	if !p.grammar.Additions {
		return nil
	}
	switch p.tok.text {
	case "comment":
		return p.objects.comment(at)
	case "do":
		return p.objects.block(at)
	case "reassign":
		return p.roles.owned(at)
	case "rename":
		return p.alters.rename(at)
	case "refresh":
		return p.creates.refreshSnapshot(at)
	case "clear":
		return p.creates.snapshotLog(at, p.advance().text)
	case "transfer":
		return p.users.transfer(at)
	case "subtrans":
		return p.transactions.subtransaction(at)
	case "lock", "unlock":
		return p.transactions.locking(at, false)
	case "exists":
		return p.utilities.existsTable(at)
	case "monitor":
		return p.utilities.monitor(at)
	case "next":
		return p.results.nextStamp(at)
	case "call":
		return p.results.callProcedure(at)
	case "allocate":
		return p.cursors.allocate(at)
	case "suspend", "resume":
		return p.sessions.suspendOrResume(at)
	case "display", "dis", "disp", "punch", "pun":
		return p.displays.display(at)
	case "dbproc", "dbprocedure":
		p.refuseRoutine()
	case "finish":
		if p.grammar.Tasks {
			return p.transactions.taskStatement(at)
		}
	}
	return nil
}
