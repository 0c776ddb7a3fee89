import { execFileSync } from "node:child_process";
import { startService } from "../../scripts/services.js";
import { createProject, onCleanUp } from "../harness/index.js";

const ARGUMENTS = {
  postgresql: `-c timezone=America/New_York -c datestyle=SQL,DMY -c hba_file=hba.conf
    -c ssl=on -c ssl_cert_file=../server.pem -c ssl_key_file=../server.key`,
  mysql: `--default-time-zone=-05:00
    --ssl-cert=../server.pem --ssl-key=../server.key --ssl-ca=../client.pem`,
};

/** A database server in the zone of New York, with TLS, and a folder of self-signed certificates. */
export async function ownServer(database: "postgresql" | "mysql") {
  const certificates = createProject();
  const openssl = (args: string) =>
    execFileSync("openssl", args.split(" "), { cwd: certificates.root, stdio: "pipe" });
  for (const name of ["server", "client"]) {
    openssl(
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout ${name}.key -out ${name}.pem -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1`,
    );
  }
  openssl("pkcs12 -export -in client.pem -inkey client.key -out client.p12 -passout pass:phrase");
  const names = ["server.pem", "server.key", "client.pem"];
  const files = Object.fromEntries(names.map((name) => [name, certificates.read(name)]));
  files["hba.conf"] = "host postgres all all password\nhost all all all scram-sha-256\n";
  const { url, stop } = await startService(database, { files, args: ARGUMENTS[database] });
  onCleanUp(stop);
  return { url, certificates };
}
