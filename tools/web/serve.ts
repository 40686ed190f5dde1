// serve FOLDER PORT, for `make serve`. It takes no other port by itself, since a browser keeps the
// disks of each port apart.
import { serve } from "./server";

const [folder = ".", port = "8080"] = process.argv.slice(2);
try {
  const { address } = await serve(folder, Number(port));
  console.log(`The page is at ${address}\nCtrl+C stops serving it.`);
} catch (error) {
  console.error(
    `Port ${port} cannot be used (${String(error)}). Choose another: make serve PORT=8081`,
  );
  process.exitCode = 1;
}
