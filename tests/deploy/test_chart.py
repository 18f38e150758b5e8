"""The Helm chart: linted, rendered, checked against Kubernetes's schemas and the service's own."""

import json
import re
import tomllib

import pytest
import trustme
import yaml

from stowline_service.app.config import Match, load_config
from stowline_service.app.settings import Settings, load_settings
from stowline_service.lanes.policy import Policy
from tests.deploy.tools import CHART, DASHBOARD, ROOT, Refused, alert_rules, run
from tests.needs import module

ON = {"enabled": True}
POSTGRES = {"database": {"url": {"secret": "db"}}}
SASL = {"securityProtocol": "SASL_PLAINTEXT", "username": "007", "password": {"secret": "kafka"}}
TLS = {name: {"secret": "tls"} for name in ("ca", "clientCertificate", "clientKey")}
OAUTH = {
    "saslMechanism": "OAUTHBEARER",
    "oauth": {
        "tokenUrl": "https://login.example.com/token",
        "scope": "a b",
        "audience": "007",
        "extensions": "pool=p-1",
        "ca": {"secret": "tls"},
    },
}
REGISTRY = {
    "url": "https://registry.example.com",
    "username": "key",
    "password": {"secret": "registry"},
    "ca": {"secret": "tls"},
}
PARTS = [
    "planners",
    "autoscaling",
    "networkPolicy",
    "serviceMonitor",
    "prometheusRule",
    "dashboard",
]
EVERYTHING = {
    **POSTGRES,
    **dict.fromkeys(PARTS, ON),
    "replicas": 2,
    "image": {"tag": "1.10", "pullSecrets": ["pull"]},
    "kafka": {**SASL, **TLS, **OAUTH, "securityProtocol": "SASL_SSL"},
    "schemaRegistry": REGISTRY,
    "http": {
        "token": {"secret": "http"},
        "writeToken": {"secret": "http"},
        "linkSecret": {"secret": "http"},
        "publicUrl": "https://stowline.example.com",
    },
    "extraEnv": [{"name": "STOWLINE_RETENTION_DAYS", "value": "30"}],
    "podAnnotations": {"team": "docks"},
    "nodeSelector": {"pool": "compute"},
    "tolerations": [{"key": "compute", "operator": "Exists"}],
}
VALUES = {"default": {}, "replicas": {**POSTGRES, "replicas": 3}, "everything": EVERYTHING}
each_values = pytest.mark.parametrize("values", VALUES.values(), ids=VALUES)


def helm(*words, values):
    """`values` is a values file's text, or its fields."""
    text = values if isinstance(values, str) else json.dumps(values)
    return run("helm", *words, CHART, "--values=-", "--namespace=wms", input=text)


def render(values, kind=None, name="docks"):
    found = filter(None, yaml.safe_load_all(helm("template", name, values=values)))
    return [document for document in found if kind in (None, document["kind"])]


def pod_of(deployment):
    pod = deployment["spec"]["template"]["spec"]
    (container,) = pod["containers"]
    return pod, container, {entry["name"]: entry["value"] for entry in container["env"]}


@each_values
def test_it_lints(values):
    assert "0 chart(s) failed" in helm("lint", "--strict", values=values)


@each_values
@pytest.mark.parametrize("version", ["1.27", "1.37"])
def test_manifests_match_the_kubernetes_schemas(values, version):
    manifests = [each for each in render(values) if "coreos.com" not in each["apiVersion"]]
    assert {"Deployment", "Service", "PodDisruptionBudget"} <= {each["kind"] for each in manifests}
    for manifest in manifests:
        module("kubernetes_validate").validate(manifest, version, strict=True)


@each_values
def test_pods_are_locked_down_probed_and_selected(values):
    (service,) = render(values, "Service")
    budgets = [each["spec"]["selector"] for each in render(values, "PodDisruptionBudget")]
    assert budgets == [each["spec"]["selector"] for each in render(values, "Deployment")]
    for deployment in render(values, "Deployment"):
        pod, container, variables = pod_of(deployment)
        labels = deployment["spec"]["template"]["metadata"]["labels"]
        assert service["spec"]["selector"].items() <= labels.items()
        assert deployment["spec"]["selector"]["matchLabels"].items() <= labels.items()
        assert pod["securityContext"]["runAsNonRoot"] and not pod["enableServiceLinks"]
        assert container["securityContext"]["readOnlyRootFilesystem"]
        assert {"name": "tmp", "mountPath": "/tmp"} in container["volumeMounts"]
        mounted = {mount["name"] for mount in container["volumeMounts"]}
        assert mounted == {volume["name"] for volume in pod["volumes"]}
        probes = [container[f"{kind}Probe"] for kind in ("startup", "liveness", "readiness")]
        paths = [each["httpGet"]["path"] for each in probes]
        assert paths == ["/healthz", "/healthz", "/readyz?for=http"]
        assert {*variables} <= {f"STOWLINE_{name.upper()}" for name in Settings.model_fields}


def test_the_service_accepts_what_a_pod_is_given(tmp_path, monkeypatch):
    url = "postgresql://stowline:pw@127.0.0.1/stowline"
    secrets = {("db", "url"): url, ("kafka", "password"): "sasl", ("http", "token"): "t" * 32}
    secrets["http", "link-secret"] = "s" * 32
    secrets |= {("http", "write-token"): "w" * 32, ("registry", "password"): "avro"}
    secrets["tls", "ca.crt"] = trustme.CA().cert_pem.bytes().decode()
    config = yaml.safe_load((ROOT / "examples/input/shiphero.yaml").read_text())
    config |= {"max_wait_hours": 12, "rules": {"max_gross_kg": 2_400_000}}
    kafka = {**SASL, **OAUTH, "topics": {"proposals": "p", "loadPlans": "plans"}}
    values = {**POSTGRES, "kafka": kafka, "http": EVERYTHING["http"], "config": config}
    values["schemaRegistry"] = REGISTRY
    (deployment,), (config_map,) = render(values, "Deployment"), render(values, "ConfigMap")
    pod, container, variables = pod_of(deployment)
    files = {"config": config_map["data"], "secrets": {}}
    (volume,) = (each for each in pod["volumes"] if each["name"] == "secrets")
    for source in (each["secret"] for each in volume["projected"]["sources"]):
        for item in source["items"]:
            files["secrets"][item["path"]] = secrets[source["name"], item["key"]]
    for mount in container["volumeMounts"]:
        (folder := tmp_path / mount["mountPath"][1:]).mkdir(parents=True)
        for name, text in files.get(mount["name"], {}).items():
            (folder / name).write_text(text)
    for name, value in variables.items():
        monkeypatch.setenv(name, f"{tmp_path}{value}" if value.startswith("/") else value)

    settings = load_settings()
    assert settings.database_url.get_secret_value() == url
    assert (settings.kafka_username, settings.kafka_password.get_secret_value()) == ("007", "sasl")
    assert settings.http_token.get_secret_value() == "t" * 32
    assert settings.link_secret.get_secret_value() == "s" * 32
    assert settings.http_write_token.get_secret_value() == "w" * 32
    assert (settings.topic_proposals, settings.topic_load_plans) == ("p", "plans")
    assert settings.kafka_oauth_token_url == OAUTH["oauth"]["tokenUrl"]
    assert (settings.kafka_oauth_scope, settings.kafka_oauth_audience) == ("a b", "007")
    assert settings.oauth_extensions() == {"pool": "p-1"}
    assert settings.schema_registry_url == REGISTRY["url"]
    assert settings.schema_registry_password.get_secret_value() == "avro"
    assert settings.schema_registry_ca_file and settings.kafka_oauth_ca_file
    mapping = load_config(settings.config).input
    assert [entry.model_dump(exclude_unset=True) for entry in mapping] == config["input"]
    assert settings.public_url == "https://stowline.example.com"
    assert {policy.max_wait_hours for policy in load_config(settings.config).policies} == {12}


def test_the_values_of_an_earlier_chart_still_render():
    earlier = {"kafka": {"oauth": None, "topics": None}, "http": {"writeToken": None}}
    assert render({**earlier, "schemaRegistry": None}) == render({})


def test_the_default_configuration_loads_and_a_change_restarts_the_pods(tmp_path):
    (config_map,) = render({}, "ConfigMap")
    (file := tmp_path / "stowline.yaml").write_text(config_map["data"]["stowline.yaml"])
    assert load_config(file).digest == load_config(None).digest
    assert render({}, "Deployment") != render({"config": {"max_wait_hours": 1}}, "Deployment")


def config_from(values_file, tmp_path):
    """What the service makes of a values file, once Helm has read and rendered it."""
    (config_map,) = render(values_file, "ConfigMap")
    (file := tmp_path / "stowline.yaml").write_text(config_map["data"]["stowline.yaml"])
    return load_config(file)


MISREAD = ["0012345", "0089", "0x1F", "1e3", "1_000", "1.10", "12345678901234567890", "NO", "y"]


@pytest.mark.parametrize("name", MISREAD)
def test_a_name_that_helm_misreads_is_refused_unless_quoted(name, tmp_path):
    with pytest.raises(Refused, match=r"lanes\[1\].customer .* quotes"):
        config_from(f"config: {{lanes: [{{origin: A}}, {{customer: {name}}}]}}", tmp_path)
    ((match, _),) = config_from(f"config: {{lanes: [{{customer: '{name}'}}]}}", tmp_path).lanes
    assert match.customer == name


def test_every_field_that_takes_a_name_is_guarded():
    schemas = [model.model_json_schema() for model in (Match, Policy)]
    fields = {
        field
        for schema in schemas
        for model in (schema, *schema.get("$defs", {}).values())
        for field, kind in model.get("properties", {}).items()
        if "maxLength" in json.dumps(kind)
    }
    assert {"customer", "id", "incompatible"} <= fields
    for field in fields:
        for value in (5349, [["acid", False]]):
            with pytest.raises(Refused, match=rf"config.rules.{field}\b"):
                render({"config": {"rules": {field: value}}})


def test_a_configuration_given_as_text_arrives_as_written(tmp_path):
    text = "  # Indented.\r\nmax_wait_hours: null\r\nlanes: [{origin: NO, customer: 0012345}]"
    config = config_from(json.dumps({"config": text}), tmp_path)
    ((match, policy),) = config.lanes
    assert (match.origin, match.customer, policy.max_wait_hours) == ("NO", "0012345", None)
    assert render({"config": text}, "Deployment") != render({"config": f"{text} "}, "Deployment")


def test_null_and_off_keep_their_meaning(tmp_path):
    policy = config_from("config: {max_wait_hours: null, rules: {balance: off}}", tmp_path).default
    assert (policy.max_wait_hours, policy.rules.balance) == (None, "off")


def test_sqlite_has_one_pod_at_a_time_and_a_volume_that_is_kept():
    (deployment,), (claim,) = render({}, "Deployment"), render({}, "PersistentVolumeClaim")
    assert (deployment["spec"]["replicas"], deployment["spec"]["strategy"]["type"]) == (
        1,
        "Recreate",
    )
    assert claim["metadata"]["annotations"] == {"helm.sh/resource-policy": "keep"}
    assert not render(POSTGRES, "PersistentVolumeClaim")


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"replicas": 2}, "cannot share SQLite"),
        ({"planners": ON}, "cannot share SQLite"),
        ({"autoscaling": ON}, "cannot share SQLite"),
        ({**POSTGRES, "autoscaling": {**ON, "minReplicas": 9}}, "minReplicas is above"),
        ({"kafka": {"securityProtocol": "SASL_SSL"}}, "SASL needs"),
        ({"kafka": {"username": "me"}}, "need kafka.securityProtocol"),
        ({"kafka": {**SASL, "saslMechanism": "OAUTHBEARER"}}, "needs kafka.oauth.tokenUrl"),
        ({"kafka": {**SASL, "oauth": OAUTH["oauth"]}}, "kafka.oauth needs"),
        ({"kafka": {"topics": {"plans": "p"}}}, "plans"),
        ({"schemaRegistry": {**REGISTRY, "url": ""}}, "needs its url"),
        ({"schemaRegistry": {**REGISTRY, "username": ""}}, "go together"),
        (
            {"http": {"token": {"secret": "s"}, "writeToken": {"secret": "s", "key": "token"}}},
            "must differ",
        ),
        ({"kafka": TLS}, "certificates need"),
        ({"kafka": {"securityProtocol": "SSL", "clientKey": {"secret": "k"}}}, "go together"),
        ({"prometheusRule": ON}, "needs serviceMonitor"),
        ({**POSTGRES, "extraEnv": [{"name": "STOWLINE_DATABASE_URL"}]}, "chart's own values"),
        ({"replicaCount": 2}, "replicaCount"),
        ({"workers": 0}, "workers"),
        ({"kafka": {"securityProtocol": "TLS"}}, "securityProtocol"),
    ],
)
def test_values_that_cannot_work_are_refused(values, cause):
    with pytest.raises(Refused, match=cause):
        render(values)


@pytest.mark.parametrize("apart", [False, True])
def test_the_autoscaler_alone_sizes_the_pods_that_plan(apart):
    values = {**POSTGRES, "autoscaling": ON, "planners": {"enabled": apart}}
    (autoscaler,) = render(values, "HorizontalPodAutoscaler")
    roles = []
    for deployment in render(values, "Deployment"):
        roles += (own := pod_of(deployment)[2]["STOWLINE_ROLES"].split(","))
        scaled = deployment["metadata"]["name"] == autoscaler["spec"]["scaleTargetRef"]["name"]
        assert scaled == ("planner" in own) == ("replicas" not in deployment["spec"])
    assert sorted(roles) == ["intake", "planner", "relay"]


def test_the_rules_and_dashboard_are_the_shared_files(tmp_path):
    (rules,), (monitor,) = (
        render(EVERYTHING, kind) for kind in ("PrometheusRule", "ServiceMonitor")
    )
    job = monitor["spec"]["endpoints"][0]["relabelings"][0]["replacement"]
    assert job == "wms/docks-stowline"
    assert rules["spec"]["groups"][0]["rules"] == [
        {**rule, "expr": rule["expr"].replace('"stowline"', f'"{job}"')}
        for rule in alert_rules().values()
    ]
    data = {
        key: text for each in render(EVERYTHING, "ConfigMap") for key, text in each["data"].items()
    }
    assert json.loads(data["stowline.json"]) == json.loads(DASHBOARD.read_text())
    (tmp_path / "rules.yaml").write_text(yaml.safe_dump(rules["spec"]))
    run("promtool", "check", "rules", tmp_path / "rules.yaml")


def test_a_network_policy_with_no_peers_admits_nobody():
    (policy,) = render({"networkPolicy": {**ON, "from": []}}, "NetworkPolicy")
    assert "Ingress" in policy["spec"]["policyTypes"] and "ingress" not in policy["spec"]


def test_the_longest_release_name_gives_distinct_legal_names():
    names = [(each["kind"], each["metadata"]["name"]) for each in render(EVERYTHING, name="x" * 53)]
    assert len(set(names)) == len(names) and max(len(name) for _, name in names) <= 63


def test_the_chart_is_for_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert yaml.safe_load((CHART / "Chart.yaml").read_text())["appVersion"] == version


def test_the_example_in_the_docs_renders():
    page = (ROOT / "docs/deployment.md").read_text()
    (example,) = re.findall(r"```yaml\n# production.yaml\n(.*?)```", page, re.DOTALL)
    assert len(render(yaml.safe_load(example), "Deployment")) == 2
