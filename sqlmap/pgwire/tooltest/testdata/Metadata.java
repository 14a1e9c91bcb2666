import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.sql.*;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.*;

/**
 * Calls every method of DatabaseMetaData, then reads, writes and alters tables. It does so on
 * the server of each URL that it is given, and prints a line for each thing that it learns.
 */
public class Metadata {
    static final String[][] TABLES = {
        {"shop", "maker"}, {"shop", "item"}, {"shop", "sale"}, {"shop", "cheap"},
        {"dba", "staff"}, {"dba", "staff_income"}, {"dba", "staff_bonus"},
    };

    final Connection connection;
    final DatabaseMetaData meta;

    Metadata(Connection connection) throws SQLException {
        this.connection = connection;
        this.meta = connection.getMetaData();
    }

    public static void main(String[] urls) throws Exception {
        for (String url : urls) {
            try (Connection connection = DriverManager.getConnection(url)) {
                Metadata run = new Metadata(connection);
                run.callEveryMethod();
                run.describeResults();
                run.changeOwnTable();
                run.changeFile();
            }
            System.out.println("end of server");
        }
    }

    void callEveryMethod() throws Exception {
        for (Method method : DatabaseMetaData.class.getDeclaredMethods()) {
            for (Object[] arguments : argumentsFor(method)) {
                String label = method.getName() + Arrays.deepToString(arguments);
                try {
                    print(label, method.invoke(meta, arguments));
                } catch (InvocationTargetException e) {
                    boolean driverLacksIt = e.getCause() instanceof SQLFeatureNotSupportedException;
                    print(label, driverLacksIt ? "not in the driver" : "FAILED " + e.getCause());
                }
            }
        }
    }

    static List<Object[]> argumentsFor(Method method) {
        List<Object[]> calls = new ArrayList<>();
        for (String[] table : TABLES) {
            Object[] arguments = arguments(method, table[0], table[1]);
            if (calls.stream().noneMatch(earlier -> Arrays.deepEquals(earlier, arguments))) calls.add(arguments);
        }
        return calls;
    }

    static Object[] arguments(Method method, String schema, String table) {
        switch (method.getName()) {
            case "getCrossReference":
                return new Object[] {null, schema, schema.equals("shop") ? "maker" : "staff", null, schema, table};
            case "getFunctions", "getProcedures":
                return new Object[] {null, "pg_catalog", "initcap"};
            case "getFunctionColumns", "getProcedureColumns":
                return new Object[] {null, "pg_catalog", "initcap", "%"};
            case "getUDTs":
                return new Object[] {null, schema, "%", null};
        }
        // All others take a catalog, a schema, a table and a column, as far as they take names.
        Iterator<String> names = Arrays.asList(null, schema, table, "%").iterator();
        List<Object> arguments = new ArrayList<>();
        for (Class<?> type : method.getParameterTypes()) {
            if (type == String.class) arguments.add(names.next());
            else if (type == int.class) arguments.add(ResultSet.TYPE_FORWARD_ONLY);
            else if (type == boolean.class) arguments.add(false);
            else arguments.add(null);
        }
        return arguments.toArray();
    }

    static void print(String label, Object result) throws SQLException {
        if (!(result instanceof ResultSet rows)) {
            System.out.println(label + " " + result);
            return;
        }
        ResultSetMetaData columns = rows.getMetaData();
        int count = 0;
        for (; rows.next(); count++) {
            StringBuilder line = new StringBuilder(label);
            for (int i = 1; i <= columns.getColumnCount(); i++) {
                if (rows.getString(i) == null) continue;
                String value = columns.getColumnType(i) == Types.BINARY ? Arrays.toString(rows.getBytes(i)) : rows.getString(i);
                line.append(" " + columns.getColumnLabel(i).toLowerCase() + "=" + value);
            }
            System.out.println(line.toString().replace('\n', ' '));
        }
        if (count == 0) System.out.println(label + " no rows");
    }

    void query(String label, String sql) throws SQLException {
        print(label, connection.createStatement().executeQuery(sql));
    }

    /** A grid needs to know where each column of a result comes from before it lets a user edit. */
    void describeResults() throws SQLException {
        for (String[] table : TABLES) {
            ResultSetMetaData m = connection.prepareStatement("SELECT * FROM " + table[0] + "." + table[1]).getMetaData();
            for (int i = 1; i <= m.getColumnCount(); i++) {
                print("result", List.of(m.getTableName(i), m.getColumnName(i), m.getColumnTypeName(i), m.getPrecision(i), m.getScale(i),
                    m.isNullable(i), m.isAutoIncrement(i), m.getColumnClassName(i)));
            }
        }
    }

    void changeOwnTable() throws SQLException {
        connection.setAutoCommit(false);
        Statement statement = connection.createStatement();
        statement.execute("CREATE TABLE shop.parcel (id serial PRIMARY KEY, weight numeric(6,2), due date NOT NULL, sent timestamptz, "
            + "token uuid, label bytea, stops text[], fragile boolean)");
        PreparedStatement add = connection.prepareStatement(
            "INSERT INTO shop.parcel (weight, due, sent, token, label, stops, fragile) VALUES (?, ?, ?, ?, ?, ?, ?)", new String[] {"id"});
        // From the fifth run on, the driver uses binary values.
        for (int n = 1; n <= 7; n++) {
            add.setBigDecimal(1, BigDecimal.valueOf(125 * n, 2));
            add.setObject(2, LocalDate.of(2024, 2, 22 + n));
            add.setObject(3, OffsetDateTime.parse("2024-03-01T23:30:00.25-05:00"));
            add.setObject(4, new UUID(n, -n));
            add.setBytes(5, new byte[] {0, (byte) n});
            add.setArray(6, connection.createArrayOf("text", new String[] {"Kiel", null, "a,\"b\""}));
            if (n % 2 == 0) add.setNull(7, Types.BOOLEAN);
            else add.setBoolean(7, true);
            add.addBatch();
        }
        print("batch", Arrays.toString(add.executeBatch()));
        print("generated", add.getGeneratedKeys());
        Savepoint filled = connection.setSavepoint();
        statement.execute("DELETE FROM shop.parcel");
        connection.rollback(filled);

        ResultSet grid = editable("SELECT id, weight, due FROM shop.parcel ORDER BY id");
        grid.next();
        grid.updateBigDecimal("weight", new BigDecimal("99.5"));
        grid.updateRow();
        grid.refreshRow();
        grid.next();
        grid.deleteRow();
        grid.moveToInsertRow();
        grid.updateBigDecimal("weight", BigDecimal.TEN);
        grid.updateDate("due", java.sql.Date.valueOf("2025-01-01"));
        grid.insertRow();

        statement.execute("ALTER TABLE shop.parcel ADD COLUMN carrier varchar(10) DEFAULT 'post' NOT NULL");
        statement.execute("ALTER TABLE shop.parcel ALTER COLUMN weight TYPE numeric(9,3)");
        statement.execute("ALTER TABLE shop.parcel RENAME COLUMN due TO promised");
        statement.execute("CREATE INDEX parcel_promised ON shop.parcel (promised)");
        connection.commit();
        print("altered", meta.getColumns(null, "shop", "parcel", "%"));
        print("altered", meta.getPrimaryKeys(null, "shop", "parcel"));
        PreparedStatement find = connection.prepareStatement("SELECT * FROM shop.parcel WHERE id = ? AND sent IS DISTINCT FROM ?");
        for (int id = 1; id <= 8; id++) {
            find.setInt(1, id);
            find.setObject(2, OffsetDateTime.MAX);
            print("parcel", find.executeQuery());
        }
    }

    void changeFile() throws SQLException {
        ResultSet grid = editable("SELECT * FROM dba.staff_income WHERE isn = 1 AND income_seqno = 1");
        grid.next();
        grid.updateBigDecimal("salary", new BigDecimal("4321.50"));
        grid.updateRow();
        Statement statement = connection.createStatement();
        print("deleted", statement.executeUpdate("DELETE FROM dba.staff_bonus WHERE isn <= 20"));
        statement.execute("ALTER TABLE dba.staff ADD COLUMN desk varchar(8)");
        print("updated", statement.executeUpdate("UPDATE dba.staff SET desk = {fn ucase('w-')} || isn WHERE isn <= 2"));
        connection.commit();
        print("altered", meta.getColumns(null, "dba", "staff", "desk"));
        query("desk", "SELECT desk, salary FROM dba.staff JOIN dba.staff_income USING (isn) WHERE desk IS NOT NULL");

        statement.setFetchSize(100);
        long total = 0;
        for (ResultSet rows = statement.executeQuery("SELECT isn FROM dba.staff"); rows.next(); ) total += rows.getInt(1);
        print("sum of ISNs", total);
    }

    ResultSet editable(String sql) throws SQLException {
        return connection.createStatement(ResultSet.TYPE_SCROLL_INSENSITIVE, ResultSet.CONCUR_UPDATABLE).executeQuery(sql);
    }
}
