import java.sql.*;
import java.util.Arrays;
import java.util.StringJoiner;
import java.util.Timer;
import java.util.TimerTask;

/**
 * Drives a Hive JDBC driver. `tour URL SLOW_SQL` tries everything, `login URL...` says who each URL logs in as, and
 * `time URL SQL N` reads every cell of a result N times.
 */
public class JdbcProbe {
  interface Step {
    Object run() throws Exception;
  }

  static void probe(String label, Step step) throws Exception {
    Object outcome;
    try {
      outcome = step.run();
    } catch (SQLException error) {
      outcome = error.getClass().getSimpleName() + " " + error.getSQLState() + " " + error.getMessage();
    }
    System.out.println("probe " + label + " " + String.valueOf(outcome).replace('\n', ' '));
  }

  /** The named columns, or all of them: cells joined by `|` and rows by `;`. */
  static String read(ResultSet results, String... names) throws SQLException {
    StringJoiner rows = new StringJoiner(";");
    while (results.next()) {
      StringJoiner cells = new StringJoiner("|");
      int count = names.length > 0 ? names.length : results.getMetaData().getColumnCount();
      for (int i = 0; i < count; i++) {
        Object cell = names.length > 0 ? results.getObject(names[i]) : results.getObject(i + 1);
        cells.add(cell instanceof byte[] ? new String((byte[]) cell) : String.valueOf(cell));
      }
      rows.add(cells.toString());
    }
    results.close();
    return rows.toString();
  }

  static void tour(Connection connection, String slow) throws Exception {
    DatabaseMetaData meta = connection.getMetaData();
    probe("product", () -> meta.getDatabaseProductName());
    probe("schemas", () -> read(meta.getSchemas(), "TABLE_SCHEM"));
    probe("tables", () -> read(meta.getTables(null, "zoo", "%", null), "TABLE_NAME", "TABLE_TYPE"));
    probe("columns", () -> read(meta.getColumns(null, "zoo", "every", "c\\_d%"), "COLUMN_NAME", "DATA_TYPE", "TYPE_NAME"));
    probe("functions", () -> read(meta.getFunctions(null, "default", "upper"), "FUNCTION_NAME"));
    probe("types", () -> read(meta.getTypeInfo(), "TYPE_NAME").split(";").length);
    Statement statement = connection.createStatement();
    probe("rows", () -> read(statement.executeQuery("SELECT * FROM zoo.every ORDER BY c_int DESC")));
    probe("rare", () -> read(statement.executeQuery(
        "SELECT NULL, INTERVAL '1-2' YEAR TO MONTH, INTERVAL '1 2' DAY TO HOUR, TIMESTAMP_NTZ'2020-01-02 03:04:05.5'")));
    probe("many", () -> read(statement.executeQuery("SELECT * FROM range(25000)")).split(";").length);
    probe("prepared", () -> {
      PreparedStatement prepared = connection.prepareStatement("SELECT ? + 1, upper(?)");
      prepared.setInt(1, 41);
      prepared.setString(2, "bee");
      return read(prepared.executeQuery());
    });
    probe("error", () -> statement.executeQuery("SELECT * FROM nowhere"));
    if (slow.isEmpty()) return;
    probe("scroll", () -> {
      Statement scrolling = connection.createStatement(ResultSet.TYPE_SCROLL_INSENSITIVE, ResultSet.CONCUR_READ_ONLY);
      ResultSet results = scrolling.executeQuery("SELECT * FROM range(3)");
      while (results.next()) {}
      results.beforeFirst();
      return read(results);
    });
    probe("cancel", () -> {
      new Timer(true).schedule(new TimerTask() {
        public void run() {
          try {
            statement.cancel();
          } catch (SQLException error) {
            error.printStackTrace();
          }
        }
      }, 700);
      return statement.executeQuery(slow);
    });
    probe("timeout", () -> {
      Statement limited = connection.createStatement();
      limited.setQueryTimeout(1);
      return limited.executeQuery(slow);
    });
    probe("schema", () -> {
      connection.setSchema("zoo");
      return connection.getSchema();
    });
    probe("valid", () -> connection.isValid(5));
  }

  static long millisecondsToRead(Connection connection, String sql) throws SQLException {
    long began = System.nanoTime();
    try (Statement statement = connection.createStatement()) {
      ResultSet results = statement.executeQuery(sql);
      int count = results.getMetaData().getColumnCount();
      while (results.next()) for (int i = 1; i <= count; i++) results.getObject(i);
    }
    return (System.nanoTime() - began) / 1000000;
  }

  public static void main(String[] args) throws Exception {
    Class.forName("org.apache.hive.jdbc.HiveDriver");
    if (!args[0].equals("login")) {
      try (Connection connection = DriverManager.getConnection(args[1], "ann", "")) {
        if (args[0].equals("tour")) tour(connection, args[2]);
        else {
          long[] times = new long[Integer.parseInt(args[3])];
          for (int i = 0; i < times.length; i++) times[i] = millisecondsToRead(connection, args[2]);
          probe("times", () -> Arrays.toString(times));
        }
      }
      return;
    }
    for (String url : Arrays.copyOfRange(args, 1, args.length)) {
      probe(url, () -> {
        try (Connection connection = DriverManager.getConnection(url)) {
          return read(connection.createStatement().executeQuery("SELECT max(current_user()) FROM range(3)"));
        }
      });
    }
  }
}
