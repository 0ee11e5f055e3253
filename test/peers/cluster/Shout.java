public class Shout extends org.apache.hadoop.hive.ql.exec.UDF {
  public String evaluate(String text) {
    return text.toUpperCase() + "!";
  }
}
