package org.shardproof.web.console;

import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.NotFoundException;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.Map;
import org.shardproof.core.ShardproofException;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;

/** The files of the console and of the API's page. The policy lets a browser load nothing from anywhere else. */
@Path("/")
@RequestScoped
public class PageResource {
    private static final String POLICY =
            "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

    @GET
    @Allow(Caller.ANYBODY)
    public Response home() {
        return Response.status(Response.Status.SEE_OTHER)
                .location(URI.create("/console/"))
                .build();
    }

    @GET
    @Path("console")
    @Allow(Caller.CONSOLE_USER)
    public Response console() {
        return file("console/index.html");
    }

    @GET
    @Path("console/assets/{name: [a-z-]+\\.(js|css|svg)}")
    @Allow(Caller.ANYBODY)
    public Response asset(@PathParam("name") String name) {
        return file("console/assets/" + name);
    }

    @GET
    @Path("api")
    @Allow(Caller.ANYBODY)
    public Response api() {
        return file("api/index.html");
    }

    @GET
    @Path("api/{name: [a-z-]+\\.(js|css)}")
    @Allow(Caller.ANYBODY)
    public Response apiAsset(@PathParam("name") String name) {
        return file("api/" + name);
    }

    static Response file(String name) {
        try (InputStream in = PageResource.class.getResourceAsStream("/pages/" + name)) {
            if (in == null) {
                throw new NotFoundException();
            }
            return Response.ok(
                            in.readAllBytes(), TYPES.get(name.substring(name.lastIndexOf('.') + 1)) + "; charset=UTF-8")
                    .header("Content-Security-Policy", POLICY)
                    .header("X-Content-Type-Options", "nosniff")
                    .header("Cache-Control", "no-cache")
                    .build();
        } catch (IOException e) {
            throw ShardproofException.io("read " + name, e);
        }
    }
}
