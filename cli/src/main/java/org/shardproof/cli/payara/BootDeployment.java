package org.shardproof.cli.payara;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.shardproof.cli.home.Home;
import org.shardproof.core.io.DurableFiles;

/** Has a server deploy the EAR as it starts, which needs no admin listener. */
public final class BootDeployment {
    /** How Payara's log begins the outcome. */
    static final String SUCCEEDED = "Boot Command deploy returned with result";

    static final String FAILED = "Boot Command deploy failed";

    /** Batch jobs belong to this number. Payara keeps it only when it replaces an application that is running. */
    private static final String APPLICATION_ID = "org.glassfish.ejb.container.application_unique_id";

    private BootDeployment() {}

    /** Returns the arguments for the server. */
    public static List<String> prepare(Home home, Path ear) throws IOException {
        List<String> ids = new DomainXml(home.domainXml())
                .select("//application[@name='" + Deployer.APPLICATION + "']/property[@name='" + APPLICATION_ID
                        + "']/@value");
        // The server runs in this folder, and a relative path has no spaces to quote.
        Path config = DurableFiles.parentOf(home.domainXml());
        String command = String.join(
                " ",
                "deploy --force=true --keepstate=true --name=" + Deployer.APPLICATION,
                "--description=" + Deployer.labelOf(ear)
                        + (ids.isEmpty() ? "" : " --properties=" + APPLICATION_ID + "=" + ids.get(0)),
                config.relativize(Deployer.copyOf(home, ear)).toString());
        Path file = config.resolve("boot-commands.txt");
        DurableFiles.write(file, (command + "\n").getBytes(UTF_8));
        return List.of("-postbootcommandfile", file.toString());
    }
}
