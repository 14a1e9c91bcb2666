COMMIT WORK CONTINUE;
> Commit{KeepingAll: true}
COMMIT RELEASE CONTINUE;
> ERROR 42601: syntax error at "CONTINUE": expected the end of the statement
ROLLBACK KEEP LOCK TABLE t IN SHARE MODE;
> Sequence{Statements: [Rollback{}, Locking{Action: share, Kept: true, Tables: [t]}]}
SUBTRANS ROLLBACK;
> Sequence{Statements: [Rollback{Savepoint: (subtransaction)}, Release{Name: (subtransaction)}]}
SET TRANSACTION READ ONLY, ISOLATION LEVEL SERIALIZABLE;
> SetTransaction{Modes: TransactionModes{Isolation: 4, ReadOnly: true}}
SET TRANSACTION CURSOR STABILITY READ WRITE;
> SetTransaction{Modes: TransactionModes{Isolation: 2, ReadWrite: true, Reading: CURSOR STABILITY}}
SET SESSION CURRENT SCHEMA s, READ ONLY;
> Sequence{Statements: [Set{Name: schema, Values: [s]}, SetTransaction{Session: true, Modes: TransactionModes{ReadOnly: true}}]}
SET SESSION CURRENT SCHEMA TO s;
> Set{Name: schema, Values: [s]}
SET SESSION work_mem = '1MB';
> Set{Name: work_mem, Values: [1MB]}
CONNECT TO db;
> Connect{Server: Specifier{Text: db}}
CONNECT USER bob PASSWORD Secret;
> Connect{User: Specifier{Text: bob}, Password: Specifier{Text: Secret}}
CONNECT bob IDENTIFIED BY secret SQLMODE ADABAS ISOLATION LEVEL 3;
> Sequence{Statements: [Connect{User: Specifier{Text: bob}, Password: Specifier{Text: SECRET}}, Set{Name: sqlmode, Values: [ADABAS_D]}, SetTransaction{Session: true, Modes: TransactionModes{Isolation: 4}}]}
FETCH c BULK :a;
> Fetch{Cursor: Specifier{Text: c}, Count: 1, Bulk: Bulk{Array: a}}
PREPARE p (int) AS SELECT $1;
> Prepare{Prepared: Prepared{Name: Specifier{Text: p}}, Types: [TypeName{Name: int, Type: INTEGER}], Source: <select 1>}
SELCT 1;
> ERROR 42601: syntax error at "SELCT": expected a statement
\mode IDMS
CONNECT TO db;
> SessionControl{Action: release} ignoring <the name of the dictionary>
RELEASE;
> SessionControl{Action: release}
COMMIT TASK;
> Commit{KeepingAll: true}
FINISH TASK;
> Sequence{Statements: [Commit{}, SessionControl{Action: release}]}
DECLARE c EXTERNAL CURSOR;
> Sequence{} ignoring <declare c external cursor>
\mode ADABAS_D
DECLARE c CURSOR FOR TABLE t;
> DeclareCursor{Cursor: Specifier{Text: c}, Hold: true, Scroll: true, Table: true, Query: Query{Body: Select{Items: [SelectItem{Expr: Star{}}], From: [Table{Name: t}]}}}
FETCH LAST INTO :a;
> Fetch{Cursor: Specifier{}, Count: 1, Into: [HostVariable{Name: a}], Position: Literal{Kind: 2, Text: -1}, Absolute: true}
\mode ANSI
DISCONNECT;
> ERROR 0A000: DISCONNECT is not allowed in ANSI mode
COMMIT;
> ERROR 0A000: COMMIT without WORK is not allowed in ANSI mode
