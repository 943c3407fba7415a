package org.shardproof.web.openapi;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.microprofile.openapi.OASFactory;
import org.eclipse.microprofile.openapi.OASFilter;
import org.eclipse.microprofile.openapi.annotations.parameters.RequestBodySchema;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponseSchema;
import org.eclipse.microprofile.openapi.models.OpenAPI;
import org.eclipse.microprofile.openapi.models.Operation;
import org.eclipse.microprofile.openapi.models.media.Content;
import org.eclipse.microprofile.openapi.models.media.Schema;
import org.eclipse.microprofile.openapi.models.parameters.Parameter;
import org.eclipse.microprofile.openapi.models.responses.APIResponse;
import org.eclipse.microprofile.openapi.models.tags.Tag;
import org.shardproof.core.ErrorBody;
import org.shardproof.web.Api;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.route.Defaults;
import org.shardproof.web.route.ErrorFormat;
import org.shardproof.web.route.Route;
import org.shardproof.web.route.RouteParameter;

/**
 * Adds to the server's scan of the resources what it cannot know: who may call each route, which parameters are required, and
 * the schemas. Payara does not see the messages in the EAR's libraries, and would describe them by their Java fields.
 */
public final class OpenApiCompletion implements OASFilter {
    private final Schemas schemas = new Schemas();

    @Override
    public void filterOpenAPI(OpenAPI api) {
        api.getPaths()
                .getPathItems()
                .forEach((path, item) -> item.getOperations()
                        .forEach((verb, operation) -> complete(
                                operation, Api.ROUTES.find(verb.name(), path).orElseThrow())));
        // The scan adds a tag once for each class that has it.
        api.setTags(api.getTags().stream()
                .map(Tag::getName)
                .distinct()
                .map(name -> OASFactory.createTag().name(name))
                .toList());
        api.setComponents(OASFactory.createComponents().schemas(schemas.named()));
    }

    private void complete(Operation operation, Route route) {
        Method method = route.method();
        Caller caller = requireNonNull(method.getAnnotation(Allow.class)).value();
        operation
                .operationId(method.getDeclaringClass().getSimpleName().replace("Resource", ".") + method.getName())
                .description(caller.description())
                .parameters(parameters(route, caller))
                .responses(OASFactory.createAPIResponses()
                        .addAPIResponse("200", success(method))
                        .addAPIResponse("default", failure(method)));
        body(route)
                .ifPresent(content -> operation.setRequestBody(
                        OASFactory.createRequestBody().required(true).content(content)));
    }

    private List<Parameter> parameters(Route route, Caller caller) {
        Stream<Parameter> inPath = route.pathParameters().stream()
                .map(name -> OASFactory.createParameter()
                        .name(name)
                        .in(Parameter.In.PATH)
                        .required(true)
                        .schema(Schemas.text()));
        Stream<Parameter> others = Stream.concat(route.parameters().stream(), caller.parameters().stream())
                .filter(parameter -> route.formFields().stream()
                        .noneMatch(field -> field.name().equals(parameter.name())))
                .map(parameter -> OASFactory.createParameter()
                        .name(parameter.name())
                        .in(Parameter.In.valueOf(parameter.place().name()))
                        .required(parameter.isRequired())
                        .schema(schemaOf(parameter)));
        return Stream.concat(inPath, others).toList();
    }

    private Optional<Content> body(Route route) {
        if (route.formFields().isEmpty()) {
            return Optional.ofNullable(route.method().getAnnotation(RequestBodySchema.class))
                    .<Class<?>>map(RequestBodySchema::value)
                    .or(route::bodyType)
                    .map(this::json);
        }
        Schema form = OASFactory.createSchema().type(Schema.SchemaType.OBJECT);
        for (RouteParameter field : route.formFields()) {
            form.addProperty(field.name(), schemaOf(field));
            if (field.isRequired()) {
                form.addRequired(field.name());
            }
        }
        return Optional.of(content(MediaType.MULTIPART_FORM_DATA, form));
    }

    private Schema schemaOf(RouteParameter parameter) {
        if (parameter.isFile()) {
            return Schemas.binary();
        }
        Schema schema = schemas.of(parameter.type());
        return requireNonNullElse(parameter.defaultValue(), "").isEmpty()
                ? schema
                : schema.defaultValue(parameter.parse(""));
    }

    private APIResponse success(Method method) {
        APIResponseSchema declared = method.getAnnotation(APIResponseSchema.class);
        Class<?> type = declared == null ? method.getReturnType() : declared.value();
        APIResponse response = OASFactory.createAPIResponse().description("Done");
        if (type == byte[].class) {
            return response.content(content(MediaType.APPLICATION_OCTET_STREAM, Schemas.binary()));
        }
        return type == Response.class ? response : response.content(json(type));
    }

    private APIResponse failure(Method method) {
        ErrorFormat format = requireNonNullElse(method.getAnnotation(ErrorFormat.class), Defaults.ERROR_FORMAT);
        return OASFactory.createAPIResponse()
                .description("Refused, or failed")
                .content(
                        format.value() == ErrorFormat.Body.TEXT
                                ? content(MediaType.TEXT_PLAIN, Schemas.text())
                                : json(ErrorBody.class));
    }

    private Content json(Class<?> type) {
        return content(MediaType.APPLICATION_JSON, schemas.of(type));
    }

    private static Content content(String mediaType, Schema schema) {
        return OASFactory.createContent()
                .addMediaType(mediaType, OASFactory.createMediaType().schema(schema));
    }
}
