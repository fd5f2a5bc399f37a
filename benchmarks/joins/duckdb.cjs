// Loads an edge list as an undirected table, runs one query, and prints its count
// and the nanoseconds that both took. Arguments: file, SQL, threads.
const fs = require("node:fs");
const { DuckDBInstance } = require("@duckdb/node-api");

async function main([file, sql, threads]) {
  const lines = fs.readFileSync(file, "latin1").split("\n", 1000);
  const skip = lines.findIndex((line) => /^\d/.test(line));
  const delimiter = lines[skip].includes("\t") ? "\t" : " ";
  const connection = await (await DuckDBInstance.create(":memory:", { threads })).connect();

  const start = process.hrtime.bigint();
  await connection.run(
    `CREATE TABLE raw AS FROM read_csv($1, delim = $2, skip = ${skip}, header = false,
       auto_detect = false, strict_mode = false, columns = {c0: 'INTEGER', c1: 'INTEGER'})`,
    [file, delimiter],
  );
  await connection.run("CREATE TABLE e AS SELECT c0, c1 FROM raw UNION SELECT c1, c0 FROM raw");
  const count = (await connection.runAndReadAll(sql)).getRows()[0][0];
  console.log(`${count} ${process.hrtime.bigint() - start}`);
}

main(process.argv.slice(1)).catch((error) => {
  console.error(error.message);
  process.exit(1);
});
