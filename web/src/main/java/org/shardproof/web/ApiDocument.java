package org.shardproof.web;

import static java.util.Objects.requireNonNull;

import jakarta.ws.rs.HttpMethod;
import jakarta.ws.rs.Path;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.eclipse.microprofile.openapi.OASFactory;
import org.eclipse.microprofile.openapi.OASModelReader;
import org.eclipse.microprofile.openapi.models.OpenAPI;
import org.eclipse.microprofile.openapi.models.Operation;
import org.eclipse.microprofile.openapi.models.PathItem;
import org.eclipse.microprofile.openapi.models.Paths;
import org.eclipse.microprofile.openapi.models.media.Content;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.parameters.Parameter;
import org.eclipse.microprofile.openapi.models.responses.APIResponse;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.auth.Headers;

/** Builds the OpenAPI document from the resources and their {@link Route}s. */
public final class ApiDocument implements OASModelReader {
    private static final String JSON = "application/json";
    private static final List<String> SIGNATURE = List.of(
            Headers.CLIENT_ID, Headers.CLIENT_KEY, Headers.TIME, Headers.NONCE, Headers.PARAMETERS, Headers.SIGNATURE);

    private final Schemas schemas = new Schemas();

    @Override
    public OpenAPI buildModel() {
        Map<String, PathItem> items = new TreeMap<>();
        for (Class<?> resource : Api.ROUTES) {
            for (Method method : resource.getDeclaredMethods()) {
                String path = resource.getAnnotation(Path.class).value()
                        + Optional.ofNullable(method.getAnnotation(Path.class))
                                .map(own -> "/" + own.value())
                                .orElse("");
                Stream.of(method.getAnnotations())
                        .flatMap(annotation ->
                                Stream.ofNullable(annotation.annotationType().getAnnotation(HttpMethod.class)))
                        .forEach(verb -> items.computeIfAbsent(path, any -> OASFactory.createPathItem())
                                .setOperation(PathItem.HttpMethod.valueOf(verb.value()), operation(path, method)));
            }
        }
        Paths paths = OASFactory.createPaths();
        items.forEach(paths::addPathItem);
        return OASFactory.createOpenAPI()
                .info(OASFactory.createInfo()
                        .title("Shardproof")
                        .version("1")
                        .description("A signed request carries the headers " + String.join(", ", SIGNATURE)
                                + ". The manual's protocol page says how they are made."))
                .addServer(OASFactory.createServer().url("/"))
                .paths(paths)
                .components(OASFactory.createComponents().schemas(schemas.named()));
    }

    private Operation operation(String path, Method method) {
        Route route = requireNonNull(method.getAnnotation(Route.class), method + " has no Route");
        Operation operation = OASFactory.createOperation()
                .operationId(method.getDeclaringClass().getSimpleName().replace("Resource", ".") + method.getName())
                .addTag(route.on().name().toLowerCase(Locale.ROOT))
                .summary(route.does())
                .description(route.by().isEmpty() ? "The request needs no signature." : "Signed by " + route.by() + ".")
                .responses(OASFactory.createAPIResponses()
                        .addAPIResponse("200", response("Done", route.reply()))
                        .addAPIResponse("default", response("Refused, or failed", ErrorBody.class)));
        Pattern.compile("\\{(\\w+)}")
                .matcher(path)
                .results()
                .forEach(name -> operation.addParameter(parameter(name.group(1) + "!", Parameter.In.PATH)));
        names(route.query()).forEach(name -> operation.addParameter(parameter(name, Parameter.In.QUERY)));
        names(route.headers()).forEach(name -> operation.addParameter(parameter(name, Parameter.In.HEADER)));
        if (route.body() != void.class) {
            operation.requestBody(
                    OASFactory.createRequestBody().required(true).content(content(JSON, schemas.of(route.body()))));
        } else if (!route.form().isEmpty()) {
            operation.requestBody(OASFactory.createRequestBody()
                    .required(true)
                    .content(content("multipart/form-data", form(route.form()))));
        }
        return operation;
    }

    private APIResponse response(String description, Class<?> type) {
        APIResponse response = OASFactory.createAPIResponse().description(description);
        if (type == byte[].class) {
            return response.content(
                    content("application/octet-stream", Schemas.text().format("binary")));
        }
        return type == void.class ? response : response.content(content(JSON, schemas.of(type)));
    }

    private static Schema form(String fields) {
        Schema form = OASFactory.createSchema().type(Schema.SchemaType.OBJECT);
        names(fields).forEach(field -> {
            String name = field.replace("!", "");
            form.addProperty(name, name.endsWith("File") ? Schemas.text().format("binary") : Schemas.text());
            if (field.endsWith("!")) {
                form.addRequired(name);
            }
        });
        return form;
    }

    private static Parameter parameter(String name, Parameter.In place) {
        return OASFactory.createParameter()
                .name(name.replace("!", ""))
                .in(place)
                .required(name.endsWith("!"))
                .schema(Schemas.text());
    }

    private static Content content(String type, Schema schema) {
        return OASFactory.createContent()
                .addMediaType(type, OASFactory.createMediaType().schema(schema));
    }

    private static Stream<String> names(String list) {
        return Stream.of(list.split(" ")).filter(name -> !name.isEmpty());
    }
}
