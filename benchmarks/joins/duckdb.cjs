// Runs SQL on a database and prints the last statement's first cell and the nanoseconds taken. If an
// edge list is named, it is first loaded as the undirected table e, within that time.
// Arguments: database, edge list or "", SQL, threads.
const fs = require("node:fs");
const { DuckDBInstance } = require("@duckdb/node-api");

async function load(connection, file, lines) {
  const skip = lines.findIndex((line) => /^\d/.test(line));
  const delimiter = lines[skip].includes("\t") ? "\t" : " ";
  await connection.run(
    `CREATE TABLE raw AS FROM read_csv($1, delim = $2, skip = ${skip}, header = false,
       auto_detect = false, strict_mode = false, columns = {c0: 'INTEGER', c1: 'INTEGER'})`,
    [file, delimiter],
  );
  await connection.run("CREATE TABLE e AS SELECT c0, c1 FROM raw UNION SELECT c1, c0 FROM raw");
}

async function main([database, file, sql, threads]) {
  const lines = file && fs.readFileSync(file, "latin1").split("\n", 1000);
  let start = process.hrtime.bigint();
  const instance = await DuckDBInstance.create(database, { threads });
  const connection = await instance.connect();

  if (file) {
    start = process.hrtime.bigint();
    await load(connection, file, lines);
  }
  const statements = sql.split(";\n");
  for (const statement of statements.slice(0, -1)) await connection.run(statement);
  const count = (await connection.runAndReadAll(statements.at(-1))).getRows()[0][0];
  console.log(`${count} ${process.hrtime.bigint() - start}`);
}

main(process.argv.slice(1)).catch((error) => {
  console.error(error.message);
  process.exit(1);
});
