"""Drives PyHive, SQLAlchemy or impyla, and prints what it found as JSON: python_probe.py CLIENT PORT HTTP_PORT SLOW_SQL"""
import json
import sys
import time

client, port, http_port, slow = sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4]
EVERY = "SELECT * FROM zoo.every ORDER BY c_int DESC"


def rows(cursor, sql):
    cursor.execute(sql)
    return cursor.fetchall()


def failure(action):
    try:
        action()
    except Exception as error:
        return f"{type(error).__name__}: {error}"


def basics(cursor):
    return {
        "rows": [[repr(cell) for cell in row] for row in rows(cursor, EVERY)],
        "names": [column[0] for column in cursor.description],
        "many": len(rows(cursor, "SELECT * FROM range(25000)")),
        "error": failure(lambda: rows(cursor, "SELECT * FROM nowhere")),
    }


def pyhive():
    from pyhive import hive

    cursor = hive.connect("localhost", port, username="ann").cursor()
    found = basics(cursor)
    cursor.execute("SET mapred.reduce.tasks=3")
    found["log"] = cursor.fetch_logs()
    cursor.execute(slow, async_=True)
    cursor.cancel()
    found["cancelled"] = cursor.poll().operationState
    others = [
        hive.connect("localhost", port, username="bob", auth="NOSASL"),
        hive.connect("localhost", http_port, scheme="http", username="cy", password="x", auth="BASIC"),
    ]
    found["users"] = [rows(other.cursor(), "SELECT current_user()")[0][0] for other in others]
    return found


def sqlalchemy():
    import sqlalchemy as sa

    url = f"hive://ann@localhost:{port}/zoo"
    engine = sa.create_engine(url)
    inspector = sa.inspect(engine)
    like_hive = sa.inspect(sa.create_engine(url, connect_args={"configuration": {"skep.compatibility": "hive"}}))
    table = sa.Table("every", sa.MetaData(), autoload_with=engine)
    with engine.connect() as connection:
        selected = connection.execute(sa.select(table.c.c_string, table.c.c_date).where(table.c.c_int == 3)).all()
    return {
        "schemas": inspector.get_schema_names(),
        "tables": like_hive.get_table_names("zoo"),
        "columns": [column.name for column in table.columns],
        "exists": [each.has_table(name, "zoo") for each in (inspector, like_hive) for name in ("every", "nowhere")],
        "selected": repr(selected),
    }


def impyla():
    from impala.dbapi import connect

    cursor = connect("localhost", port).cursor(user="ann")
    found = basics(cursor)
    found["exists"] = [cursor.database_exists("zoo"), cursor.table_exists("every", "zoo"), cursor.table_exists("no", "zoo")]
    found["schema"] = cursor.get_table_schema("some", "zoo")
    found["ping"] = cursor.ping()
    cursor.execute_async(slow)
    time.sleep(0.2)
    found["running"] = cursor.is_executing()
    cursor.cancel_operation()
    others = [
        connect("localhost", port, auth_mechanism="PLAIN", user="bob", password="x"),
        connect("localhost", http_port, auth_mechanism="PLAIN", user="cy", password="x",
                use_http_transport=True, http_path="cliservice"),
    ]
    found["users"] = [rows(other.cursor(), "SELECT current_user()")[0][0] for other in others]
    return found


print(json.dumps({"pyhive": pyhive, "sqlalchemy": sqlalchemy, "impyla": impyla}[client]()))
