package org.shardproof.bench;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import org.shardproof.core.io.Json;

/** {@code shardproof serve} on a new allocation. */
record ServedGateway(Process process, Endpoint endpoint) implements AutoCloseable {
    static ServedGateway start(Network network) throws IOException {
        Process process = network.newAllocation(network.launcher)
                .and("serve", "--port", 0, "--json")
                .start();
        String line = process.inputReader().readLine();
        Timing.check(line != null, "the gateway did not start");
        JsonNode served = Json.parse(line, JsonNode.class);
        return new ServedGateway(
                process,
                new Endpoint(
                        served.get("s3_url").asText(),
                        served.get("access_key").asText(),
                        served.get("secret_key").asText()));
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }
}
